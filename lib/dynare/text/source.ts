import { InputError, messageOf } from '../../support/errors';
import { host } from '../../support/host';

/** The most characters in a file, and in the text after macro expansion. */
export const MOST_CHARACTERS = 5_000_000;

/** A line of a file, counted from 1. */
export interface Origin {
  readonly file: string;
  readonly line: number;
}

/** "rbc.mod, line 12". */
export function describeOrigin({ file, line }: Origin): string {
  return `${file}, line ${line}`;
}

export function isFile(path: string): boolean {
  return host().fileSize(path) !== undefined;
}

function decode(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return Array.from(bytes, (byte) => String.fromCharCode(byte))
      .join('')
      .replace(/^\xef\xbb\xbf/, '');
  }
}

function checkSize(size: number, file: string): void {
  if (size > MOST_CHARACTERS) throw new InputError(`${file} is larger than the limit of ${MOST_CHARACTERS / 1e6} MB.`);
}

/** The text of a file in UTF-8, UTF-16 or Latin-1. */
export function readSource(file: string): string {
  const size = host().fileSize(file);
  if (size === undefined) throw new InputError(`There is no file ${file}. Check the path.`);
  checkSize(size, file);
  try {
    return decode(host().readBytes(file));
  } catch (error) {
    throw new InputError(`${file} cannot be read: ${messageOf(error)}`);
  }
}

/** The lines of a text with any line ending. */
export function splitLines(text: string, file: string): string[] {
  checkSize(text.length, file);
  if (text.includes('\0')) throw new InputError(`${file} is not a text file. Give a Dynare .mod file.`);
  return text.replace(/^\ufeff/, '').split(/\r\n?|\n/);
}

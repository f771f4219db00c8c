import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { InputError, messageOf } from '../../support/errors';
import { warn } from '../../support/notices';

const LARGEST_FILE_BYTES = 50e6;

/** How the first bytes, in hexadecimal, give an encoding away: a byte-order mark, or the zeros of wide characters. */
const SIGNATURES: readonly (readonly [RegExp, string])[] = [
  [/^fffe0000/, 'utf-32le'],
  [/^0000feff/, 'utf-32be'],
  [/^(fffe|..00..00)/, 'utf-16le'],
  [/^(feff|00..00..)/, 'utf-16be'],
];

/** Zip (.xlsx, .ods) and OLE (.xls). */
const WORKBOOK = /^(504b0304|d0cf11e0)/;

function readBytes(file: string): Buffer {
  let problem: string;
  try {
    const entry = statSync(file, { throwIfNoEntry: false });
    if (!entry) problem = 'there is no such file. Check the path';
    else if (entry.isDirectory()) problem = 'it is a folder. Name a CSV file';
    else if (entry.size > LARGEST_FILE_BYTES) problem = `it is larger than ${LARGEST_FILE_BYTES / 1e6} MB. Split it`;
    else return readFileSync(file);
  } catch (error) {
    problem = messageOf(error);
  }
  throw new InputError(`Cannot read ${file}: ${problem}.`);
}

function decode(bytes: Buffer, encoding: string): string {
  const iconv = require('iconv-lite') as typeof import('iconv-lite');
  if (iconv.encodingExists(encoding)) return iconv.decode(bytes, encoding);
  throw new InputError(`Unknown encoding "${String(encoding)}". Use a name such as windows-1250 or shift_jis.`);
}

/** A code page leaves no mark in a file, so the guess is announced with a word to check it by. */
function decodeAsWestern(file: string, bytes: Buffer): string {
  const text = decode(bytes, 'windows-1252');
  const lines = text.split(/\r\n|\r|\n/);
  const index = lines.findIndex((line) => /\P{ASCII}/u.test(line));
  const word = /[^,;\t"]{0,20}\P{ASCII}[^,;\t"]{0,20}/u.exec(lines[index])?.[0];
  warn(
    `${file} is not UTF-8, so it was read as Windows-1252: line ${index + 1} has "${word}". ` +
      'If that is wrong, save it as "CSV UTF-8", or name its code page with --encoding.',
  );
  return text;
}

/** The text of a file in any Unicode encoding, or else in the code page `encoding` (Windows-1252 if none is named). */
export function readText(file: string, encoding?: string): string {
  const bytes = readBytes(file);
  const start = bytes.toString('hex', 0, 4);
  if (WORKBOOK.test(start)) throw new InputError(`${file} is a workbook, not a text file. Save its sheet as CSV.`);
  const wide = SIGNATURES.find(([signature]) => signature.test(start))?.[1];
  if (!wide && bytes.includes(0)) throw new InputError(`${file} is not a text file. Save the table as CSV.`);
  const known = wide ?? (isUtf8(bytes) ? 'utf8' : encoding);
  const text = known ? decode(bytes, known) : decodeAsWestern(file, bytes);
  return text.replace(/^\uFEFF+/, '').replace(/\cZ\s*$/, '');
}

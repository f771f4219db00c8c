// The files that a page carries or that the reader has added, under a folder that stands for the project.
import { basename, dirname, resolve } from 'pathe';
import { InputError } from '../../support/errors';
import { PROJECT_FOLDER, WORKING_FOLDER } from '../protocol';

const files = new Map<string, Uint8Array>();

/** A path as a cell means it. */
export const pathOf = (...parts: string[]): string => resolve(PROJECT_FOLDER, WORKING_FOLDER, ...parts);

export function addFiles(added: ReadonlyMap<string, Uint8Array>): void {
  for (const [path, bytes] of added) files.set(resolve(PROJECT_FOLDER, path), bytes);
}

export function fileSize(file: string): number | undefined {
  return files.get(pathOf(file))?.length;
}

export function readBytes(file: string): Uint8Array {
  const bytes = files.get(pathOf(file));
  if (bytes) return bytes;
  throw new InputError(`This page has no file ${file}. Choose "Add files" in its menu.`);
}

/** Without an `encoding`, a file is read as spreadsheets save it: as UTF-16 with a mark, UTF-8 or Windows-1252. */
export function readText(file: string, encoding?: string): string {
  const bytes = readBytes(file);
  const marked = { 0xfffe: 'utf-16le', 0xfeff: 'utf-16be' }[256 * bytes[0] + bytes[1]];
  try {
    return new TextDecoder(encoding ?? marked, { fatal: true }).decode(bytes);
  } catch {
    if (encoding === undefined && !marked) return new TextDecoder('windows-1252').decode(bytes);
    throw new InputError(`${file} is not in ${encoding ?? marked}. Save it as UTF-8, and add it again.`);
  }
}

export function listFolder(folder: string): string[] {
  return [...files.keys()].filter((file) => dirname(file) === pathOf(folder)).map((file) => basename(file));
}

import { randomUUID } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  lstatSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** The folder of the kit's own package.json, in a checkout or an installation. */
export const packageRoot: string = join(__dirname, '..', '..');

/** Whether anything has this path, even a link that leads nowhere. */
export function isTaken(file: string): boolean {
  try {
    return lstatSync(file, { throwIfNoEntry: false }) !== undefined;
  } catch {
    return false; // A path that cannot be followed cannot be written to either, which is where that is reported.
  }
}

/** How long to wait, in milliseconds, before each further try at a file that is locked. */
const WAITS = [10, 20, 40, 80, 160, 320, 640];

/** On Windows a virus scanner or an indexer may hold a file for a moment after it is written, so a step is tried again. */
export function whenUnlocked(step: () => void, platform: string = process.platform): void {
  for (const wait of platform === 'win32' ? WAITS : []) {
    try {
      return step();
    } catch (error) {
      if (!['EPERM', 'EACCES', 'EBUSY'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  step();
}

/**
 * Writes a file so that a reader, or a crash, sees either the old content or the new. Missing folders are made.
 * An existing file keeps its permissions, and a symbolic link stays a link.
 */
export function writeFileAtomically(file: string, content: string | Uint8Array): void {
  const exists = existsSync(file);
  const target = exists ? realpathSync(file) : file;
  mkdirSync(dirname(target), { recursive: true });
  const temporary = join(dirname(target), `.${basename(target).slice(0, 40)}.${randomUUID()}.tmp`);
  try {
    writeFileSync(temporary, content, { flag: 'wx' });
    if (exists) chmodSync(temporary, statSync(target).mode);
    whenUnlocked(() => renameSync(temporary, target));
  } finally {
    rmSync(temporary, { force: true });
  }
}

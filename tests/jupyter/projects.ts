import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { formatNotebook } from '../../lib/jupyter/notebook-text';
import { filesUnder } from '../../lib/jupyter/project';
import { binary, temporaryFolder } from '../helpers';

export const code = (source, metadata = {}) => ({
  cell_type: 'code',
  metadata,
  source,
  execution_count: null,
  outputs: [],
});
export const markdown = (source, metadata = {}) => ({ cell_type: 'markdown', metadata, source });

/** A notebook of these cells, where a string is code. */
export function notebookOf(cells) {
  const numbered = cells.map((cell, index) => ({
    id: `cell-${index}`,
    ...(typeof cell === 'string' ? code(cell) : cell),
  }));
  return { cells: numbered, metadata: {}, nbformat: 4, nbformat_minor: 5 };
}

/** Writes text, or a list of cells as a notebook. */
export function write(file, content) {
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, Array.isArray(content) ? formatNotebook(notebookOf(content)) : content);
}

/** A temporary project with these files, by path. */
export function projectWith(context, files) {
  const folder = temporaryFolder(context);
  mkdirSync(join(folder, 'data/published'), { recursive: true });
  for (const [path, content] of Object.entries(files)) write(join(folder, path), content);
  return folder;
}

/** The content of every file under a folder. */
export function snapshot(folder) {
  return Object.fromEntries(filesUnder(folder).map((file) => [file, readFileSync(join(folder, file), 'latin1')]));
}

/** Starts the built command; `ended` gives its status, signal and standard error. */
export function startCommand(args, options) {
  const child = spawn(process.execPath, [binary, ...args], { ...options, stdio: ['ignore', 'ignore', 'pipe'] });
  let stderr = '';
  child.stderr.on('data', (chunk) => (stderr += chunk));
  const ended = new Promise((resolve) => child.on('close', (status, signal) => resolve({ status, signal, stderr })));
  return { child, ended };
}

export async function until(condition, what) {
  for (let waited = 0; !condition(); waited += 25) {
    if (waited > 90_000) throw new Error(`Gave up waiting for ${what}.`);
    await sleep(25);
  }
}

/** Whether a process is running. One that has ended but has not been reaped is not. */
export function isRunning(pid) {
  try {
    process.kill(pid, 0);
    return !existsSync('/proc/self') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'utf8'));
  } catch {
    return false;
  }
}

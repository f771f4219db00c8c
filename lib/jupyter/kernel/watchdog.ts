// Runs on a thread of its own, so that it acts even while a cell is in an endless loop.
import { rmSync, writeSync } from 'node:fs';
import { workerData } from 'node:worker_threads';
import { killProcessTree } from '../processes';
import { MEMORY_NOTICE, type Supervision } from './protocol';

const INTERVAL_MS = 100;
const { parent, scratch, memoryBytes = Infinity } = workerData as Supervision;

function isOrphan(): boolean {
  if (process.platform !== 'win32') return process.ppid !== parent;
  try {
    return !process.kill(parent, 0);
  } catch {
    return true;
  }
}

setInterval(() => {
  const orphan = isOrphan();
  if (!orphan && process.memoryUsage.rss() <= memoryBytes) return;
  try {
    if (orphan) rmSync(scratch, { recursive: true, force: true });
    else writeSync(2, `${MEMORY_NOTICE}\n`);
  } finally {
    killProcessTree(process.pid);
  }
}, INTERVAL_MS);

import { spawnSync } from 'node:child_process';

/** Ends a process that leads its own group, and whatever it started. It may have ended already. */
export function killProcessTree(pid: number): void {
  if (process.platform === 'win32') {
    spawnSync('taskkill', ['/pid', String(pid), '/t', '/f'], { stdio: 'ignore' });
    return;
  }
  try {
    process.kill(-pid, 'SIGKILL');
  } catch {
    // The group is empty.
  }
}

/** Maps `items` in order of appearance with at most `jobs` calls under way. It settles only when none is left running. */
export async function mapConcurrently<Item, Result>(
  items: readonly Item[],
  jobs: number,
  map: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  const errors: unknown[] = [];
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && errors.length === 0) {
      const index = next++;
      try {
        results[index] = await map(items[index]);
      } catch (error) {
        errors.push(error);
      }
    }
  };
  await Promise.all(Array.from({ length: jobs }, work));
  if (errors.length > 0) throw errors[0];
  return results;
}

/**
 * Runs `action` with a signal that Ctrl-C, a termination request or a closed terminal aborts. Once the action has
 * cleaned up, the process ends by that same signal, as a shell expects.
 */
export async function interruptible<Result>(action: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const names = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  const abort = (name: NodeJS.Signals): void => {
    received ??= name;
    controller.abort(new Error('Interrupted.'));
  };
  for (const name of names) process.on(name, abort);
  try {
    return await action(controller.signal);
  } finally {
    for (const name of names) process.off(name, abort);
    if (received === 'SIGINT' || received === 'SIGTERM') process.stderr.write('\nInterrupted.\n');
    if (received) process.kill(process.pid, received);
  }
}

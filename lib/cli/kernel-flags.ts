import { availableParallelism } from 'node:os';
import { checkInteger, checkPositive } from '../support/checks';
import { InputError } from '../support/errors';
import type { Arguments } from './command';

/** A week. A timer cannot wait for much more than three. */
const LONGEST_SECONDS = 604_800;

/** `--jobs`: by default one kernel for each core, up to `most`. */
export function jobsOf(args: Arguments, most: number): number {
  return checkInteger('--jobs', args.number('jobs') ?? Math.min(availableParallelism(), most), 1, 64);
}

/** `--timeout`, in seconds. */
export function timeoutOf(args: Arguments, usual: number): number {
  const seconds = checkPositive('--timeout', args.number('timeout') ?? usual);
  if (seconds > LONGEST_SECONDS) throw new InputError(`--timeout must be at most ${LONGEST_SECONDS} seconds.`);
  return seconds;
}

import type { ClassLimits } from '../classroom/run-submission';
import { checkInteger } from '../support/checks';
import type { Arguments, Flag } from './command';
import { jobsOf, timeoutOf } from './kernel-flags';

const CELL_TIMEOUT_SECONDS = 30;
const MEMORY_MEGABYTES = 2048;
/** The kernel and its compiler take a few hundred megabytes before any cell runs. */
const LEAST_MEGABYTES = 400;

export const LIMIT_FLAGS: Readonly<Record<string, Flag>> = {
  timeout: { value: 'SECONDS', help: `Time limit of each cell (default: ${CELL_TIMEOUT_SECONDS})` },
  memory: { value: 'MB', help: `Memory limit of each kernel (default: ${MEMORY_MEGABYTES})` },
  jobs: { value: 'N', help: 'Notebooks to run at a time (default: one for each core, up to 8)' },
};

/** The limits under which `grade` runs the submissions, and `assign` the worked solution. */
export function limitsOf(args: Arguments): ClassLimits {
  return {
    jobs: jobsOf(args, 8),
    timeoutSeconds: timeoutOf(args, CELL_TIMEOUT_SECONDS),
    memoryMegabytes: checkInteger('--memory', args.number('memory') ?? MEMORY_MEGABYTES, LEAST_MEGABYTES),
  };
}

import { checkOptions } from '../support/checks';
import { ComputationError, InputError } from '../support/errors';
import { type Numbers, entriesIn, toNumbers } from '../support/numbers';
import { listNames } from '../support/spelling';
import { type DataFrame, isFrame, rowsOf } from './frames';

/**
 * The options that every check takes.
 * @example const options: HintOptions = { hint: 'Look at the sign of the exponent.' };
 */
export interface HintOptions {
  /** What to look at when the check fails. */
  readonly hint?: string;
}

/**
 * A value passes if |actual − expected| ≤ absolute + relative × |expected|.
 * @example const toTwoDecimals: CloseOptions = { absolute: 0.005 };
 */
export interface CloseOptions extends HintOptions {
  /** The default is 1e-6, or 0 if `absolute` is given. */
  readonly relative?: number;
  /** The default is 1e-12. */
  readonly absolute?: number;
}

/**
 * The checks of an assignment. Each prints a tick and its label, or throws with feedback for the student.
 * @example check.between('Hours', growth.steadyState().l, 0.3, 0.35);
 */
export interface Check {
  /**
   * A number, or each number of a list or a Series, is near the expected one. So is each cell of a frame, which is
   * found by its labels. The frame may have further columns.
   */
  close(label: string, actual: unknown, expected: number | Numbers | DataFrame, options?: CloseOptions): void;
  /** A number lies from `least` to `most`, either of which may be infinite. */
  between(label: string, actual: unknown, least: number, most: number, options?: HintOptions): void;
  /** A condition is `true`. */
  that(label: string, condition: boolean, options?: HintOptions): void;
}

class CheckFailed extends ComputationError {
  override readonly name: string = 'CheckFailed';
}

const SHOWN_ENTRIES = 4;
const SHOWN_CHARACTERS = 40;

/** A value in a few words, with the first entries of a list or a record. */
function describe(value: unknown, isEntry = false): string {
  if (typeof value === 'number') return String(Number(value.toPrecision(10)));
  if (typeof value === 'string') return `'${value.slice(0, SHOWN_CHARACTERS)}${value[SHOWN_CHARACTERS] ? '…' : ''}'`;
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Promise) return 'a promise (is an `await` missing?)';
  if (isFrame(value)) return `a frame with the columns ${listNames(value.columns)}`;
  const isList = Array.isArray(value) || ArrayBuffer.isView(value);
  if (isEntry) return isList ? '[…]' : '{…}';
  const entries = Object.entries(value);
  const shown = entries
    .slice(0, SHOWN_ENTRIES)
    .map(([key, entry]) => (isList ? '' : `${key}: `) + describe(entry, true));
  const text = [...shown, ...(entries.length > SHOWN_ENTRIES ? ['…'] : [])].join(', ');
  return isList ? `[ ${text} ]` : `{ ${text} }`;
}

/** What is wrong with a value that should be a finite number, if anything. */
function numberProblem(value: unknown): string | undefined {
  if (Number.isFinite(value)) return undefined;
  if (value === undefined) return 'got undefined, not a number. Is a `return` missing?';
  if (Number.isNaN(value)) return 'got NaN. Look for 0/0, a negative number in a log or a power, or a missing entry.';
  return `got ${describe(value)}, not a finite number.`;
}

function closeProblem(actual: unknown, expected: number, options: CloseOptions): string | undefined {
  if (!Number.isFinite(expected)) return `the value to compare with is ${describe(expected)}.`;
  const { absolute = 1e-12, relative = options.absolute === undefined ? 1e-6 : 0 } = options;
  const allowed = absolute + relative * Math.abs(expected);
  const fits = (value: number): boolean => Math.abs(value - expected) <= allowed;
  if (typeof actual !== 'number' || !Number.isFinite(actual)) return numberProblem(actual);
  if (fits(actual)) return undefined;
  const slips: [boolean, string][] = [
    [fits(-actual), ' The sign is reversed.'],
    [fits(actual * 100) || fits(actual / 100), ' It is off by a factor of 100: percent or fraction?'],
    [fits(1 / actual), ' It is the reciprocal.'],
    [fits(Math.exp(actual)) || fits(Math.log(actual)), ' Logs or levels?'],
  ];
  // A loose tolerance would make any of these fit by chance.
  const slip = allowed < 0.01 * Math.abs(expected) ? slips.find(([made]) => made)?.[1] : undefined;
  return `got ${describe(actual)}, expected ${describe(expected)} within ${allowed.toExponential(1)}.${slip ?? ''}`;
}

function listProblem(actual: unknown, expected: ArrayLike<number>, options: CloseOptions): string | undefined {
  const list = entriesIn(actual);
  if (actual === undefined) return 'got undefined, not a list of numbers. Is a `return` missing?';
  const advice = Number.isNaN(actual) ? ' Arithmetic takes one entry at a time: `xs.map((x) => 2 * x)`.' : '';
  if (!list) return `got ${describe(actual)}, not a list of numbers.${advice}`;
  if (list.length !== expected.length) return `got ${list.length} numbers, expected ${expected.length}.`;
  if (expected.length === 0) return 'the list is empty.';
  for (let index = 0; index < expected.length; index++) {
    const problem = closeProblem(list[index], expected[index], options);
    if (problem) return `at index ${index}, ${problem}`;
  }
  return undefined;
}

function frameProblem(actual: unknown, expected: DataFrame, options: CloseOptions): string | undefined {
  if (!isFrame(actual)) return `got ${describe(actual)}, not a frame.`;
  const [rows, wanted] = [rowsOf(actual), rowsOf(expected)];
  if (wanted.size === 0) return 'the frame to compare with is empty.';
  if (rows.size !== wanted.size || [...wanted.keys()].some((label) => !rows.has(label)))
    return `got the rows ${listNames([...rows.keys()])}, expected ${listNames([...wanted.keys()])}.`;
  const missing = expected.columns.find((column) => !actual.columns.includes(column));
  if (missing !== undefined) return `got ${describe(actual)}, and no "${missing}".`;
  for (const [label, cells] of wanted) {
    for (const [column, value] of cells) {
      const problem = closeProblem(rows.get(label)?.get(column), value as number, options);
      if (problem) return `in row "${label}" and column "${column}", ${problem}`;
    }
  }
  return undefined;
}

function conclude(label: string, problem: string | undefined, { hint }: HintOptions): void {
  if (problem !== undefined) throw new CheckFailed(`${label}: ${problem}${hint ? `\nHint: ${hint}` : ''}`);
  console.log(`✓ ${label}`);
}

/**
 * The checks of an assignment. A failure gives the label, both values and the hint, and points out a reversed sign, a
 * factor of 100, a reciprocal, logs for levels, `NaN` or a missing `return`.
 * @example
 * check.close('Steady-state capital', 23.1408, growth.steadyState().k, { relative: 1e-4, hint: 'Use Euler.' });
 */
export const check: Check = Object.freeze<Check>({
  close(label, actual, expected, options = {}) {
    checkOptions(options, ['relative', 'absolute', 'hint']);
    if (isFrame(expected)) conclude(label, frameProblem(actual, expected, options), options);
    else if (typeof expected !== 'object') conclude(label, closeProblem(actual, expected, options), options);
    else conclude(label, listProblem(actual, toNumbers('What is expected', expected), options), options);
  },
  between(label, actual, least, most, options = {}) {
    checkOptions(options, ['hint']);
    if (!(least <= most)) throw new InputError(`${label}: ${least} to ${most} is not a range.`);
    const inside = typeof actual === 'number' && actual >= least && actual <= most;
    const outside = `got ${describe(actual)}, expected a value from ${describe(least)} to ${describe(most)}.`;
    conclude(label, numberProblem(actual) ?? (inside ? undefined : outside), options);
  },
  that(label, condition, options = {}) {
    checkOptions(options, ['hint']);
    conclude(label, condition === true ? undefined : 'this does not hold.', options);
  },
});

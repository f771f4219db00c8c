import { checkOptions, checkPositive } from '../support/checks';
import { ComputationError, InputError } from '../support/errors';
import { entriesIn, type Numbers as List, toNumbers } from '../support/numbers';
import { isLabelled } from './danfo/cells';
import { display } from './display';
import { formatShort } from './format';

/** A number, a list or a column of numbers, or numbers by name. */
export type Numbers = number | List | Readonly<Record<string, number>>;

/** The numbers behind a statement, by name. They are printed to four digits. */
export type Evidence = Readonly<Record<string, number | string>>;

/** Two quantities that should agree, or a condition that should hold. */
export type Check =
  | [actual: Numbers, expected: Numbers, options?: { readonly tolerance?: number }]
  | [holds: boolean, evidence?: Evidence];

export interface Outcome {
  readonly holds: boolean;
  readonly line: string;
}

/** The numbers by name. A column's names are its labels, unless `byPosition`. */
function entriesOf(what: string, numbers: Numbers, byPosition: boolean): [string, number][] {
  if (typeof numbers === 'number') return [['', numbers]];
  const isRecord = typeof numbers === 'object' && numbers !== null && !entriesIn(numbers) && !isLabelled(numbers);
  // A record may hold other things beside its numbers.
  if (isRecord && Object.values(numbers).some((value) => typeof value === 'number')) return Object.entries(numbers);
  const values = toNumbers(what, numbers);
  const names = isLabelled(numbers) && !byPosition ? numbers.index : [...values.keys()];
  return names.map((name, at) => [String(name), values[at]]);
}

/** The default tolerance. Digits below it are rounding noise, which differs between machines and is not printed. */
const NOISE = 1e-9;

const scaleOf = (target: number): number => Math.max(1, Math.abs(target));

/** `value` to at most `digits` significant digits, and none below `noise`. */
function withoutNoise(value: number, noise: number, digits = 6): string {
  if (Math.abs(value) <= noise) return '0';
  return formatShort(value, Math.min(digits, Math.ceil(Math.log10(Math.abs(value) / noise))));
}

/** The tolerance is absolute for targets up to 1 in size, and relative for larger ones. */
function describeTolerance(tolerance: number, targets: readonly number[]): string {
  const size = formatShort(tolerance, 3);
  if (targets.every((target) => Math.abs(target) <= 1)) return `to within ${size}`;
  if (targets.every((target) => Math.abs(target) >= 1)) return `with a relative tolerance of ${size}`;
  return `with a tolerance of ${size}, relative above 1`;
}

/** What a pass prints: the result, and the target or the largest gap where they are more than noise apart. */
function describeAgreement(values: readonly number[], targets: readonly number[], tolerance: number): string {
  const noise = Math.min(tolerance, NOISE);
  const allowed = describeTolerance(tolerance, targets);
  if (values.length === 1) {
    const result = withoutNoise(values[0], noise);
    const target = withoutNoise(targets[0], noise);
    return `${result === target ? result : `${result} against ${target}`}, ${allowed}`;
  }
  const gap = values.reduce((most, value, i) => Math.max(most, Math.abs(value - targets[i]) / scaleOf(targets[i])), 0);
  return `${values.length} values agree ${allowed}${gap > noise ? `; the largest gap is ${withoutNoise(gap, noise, 2)}` : ''}`;
}

function agreement(actual: Numbers, expected: Numbers, tolerance: number): [holds: boolean, detail: string] {
  const byPosition = [actual, expected].some((numbers) => entriesIn(numbers) && !isLabelled(numbers));
  const ours = new Map(entriesOf('The first quantity', actual, byPosition));
  const targets =
    typeof expected === 'number'
      ? [...ours.keys()].map((name) => [name, expected] as const)
      : entriesOf('The second quantity', expected, byPosition);
  if (targets.length === 0) throw new InputError('There is nothing to verify: the list of numbers is empty.');
  if (entriesIn(expected) && ours.size !== targets.length) {
    return [false, `${ours.size} values against ${targets.length}`];
  }
  const values = [
    ...toNumbers(
      'The first quantity',
      targets.map(([name]) => ours.get(name)),
    ),
  ];
  for (const [i, [name, target]] of targets.entries()) {
    if (Number.isFinite(target) && Math.abs(values[i] - target) <= tolerance * scaleOf(target)) continue;
    const allowed = describeTolerance(tolerance, [target]);
    return [false, `${name && `entry ${name} is `}${values[i]}, not ${target} ${allowed}`];
  }
  const expectedValues = targets.map(([, target]) => target);
  return [true, describeAgreement(values, expectedValues, tolerance)];
}

function describeEvidence(evidence: Evidence): string {
  return Object.entries(evidence)
    .map(([name, value]) => `${name} = ${typeof value === 'number' ? formatShort(value, 4) : value}`)
    .join(', ');
}

/** Whether a check holds, and the line that says so. */
export function runCheck(statement: string, check: Check): Outcome {
  const outcome = (holds: boolean, detail: string): Outcome => ({
    holds,
    line: statement.replace(/\.$/, '') + (detail ? ` (${detail}).` : '.'),
  });
  if (typeof check[0] === 'boolean') return outcome(check[0], describeEvidence((check[1] ?? {}) as Evidence));
  const [actual, expected, options = {}] = check;
  checkOptions(options, ['tolerance']);
  if (expected === undefined) throw new InputError('Give verify a condition, or two quantities that should agree.');
  return outcome(...agreement(actual, expected as Numbers, checkPositive('tolerance', options.tolerance ?? NOISE)));
}

/**
 * Checks a step of a derivation and prints the result in one line; throws if it fails. Numbers agree when |actual −
 * expected| ≤ tolerance × max(1, |expected|), with a tolerance of 1e-9 unless given. Digits below 1e-9 are not printed,
 * so rounding noise does not change the output.
 * @example
 * const { c, i, y } = growth.steadyState();
 * verify('Output is consumed or invested', c + i, y);
 * verify('Investment is under half of output', i < y / 2, { i, y });
 */
export function verify(statement: string, ...check: Check): void {
  const { holds, line } = runCheck(statement, check);
  if (!holds) throw new ComputationError(`This does not hold: ${line}`);
  display({ 'text/plain': `✓ ${line}` });
}

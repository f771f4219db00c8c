import { checkOptions, checkPositive } from '../support/checks';
import { ComputationError, InputError } from '../support/errors';
import { display } from './display';
import { formatShort } from './format';

/** A number, a list of numbers, or numbers by name. */
export type Numbers = number | ArrayLike<number> | Readonly<Record<string, number>>;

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

function entriesOf(numbers: Numbers): [string, number][] {
  if (typeof numbers !== 'object') return [['', numbers]];
  return Object.entries(Symbol.iterator in numbers ? Array.from(numbers as ArrayLike<number>) : numbers);
}

/** A pass names the tolerance and not the gap, which is rounding noise and differs between machines. */
function agreement(actual: Numbers, expected: Numbers, tolerance: number): [holds: boolean, detail: string] {
  const ours = new Map(entriesOf(actual));
  const targets =
    typeof expected === 'number' ? [...ours.keys()].map((name) => [name, expected] as const) : entriesOf(expected);
  if (targets.length === 0) throw new InputError('There is nothing to verify: the list of numbers is empty.');
  if (typeof expected === 'object' && Symbol.iterator in expected && ours.size !== targets.length) {
    return [false, `${ours.size} values against ${targets.length}`];
  }
  const within = formatShort(tolerance, 3);
  for (const [name, target] of targets) {
    const value = ours.get(name) ?? NaN;
    if (Number.isFinite(target) && Math.abs(value - target) <= tolerance * Math.max(1, Math.abs(target))) continue;
    return [false, `${name && `entry ${name} is `}${value}, not ${target} to within ${within}`];
  }
  if (targets.length > 1) return [true, `${targets.length} values agree to within ${within}`];
  const [[, target]] = targets;
  return [true, `${Math.abs(target) < tolerance ? 0 : formatShort(target)}, to within ${within}`];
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
  return outcome(...agreement(actual, expected as Numbers, checkPositive('tolerance', options.tolerance ?? 1e-9)));
}

/**
 * Checks a step of a derivation and prints one line; throws if it fails. Numbers agree when
 * |actual − expected| ≤ tolerance × max(1, |expected|), with a tolerance of 1e-9 unless given.
 * @example verify('The steady state solves the Euler equation', beta * grossReturn, 1);
 * verify('Order 2 is more accurate than order 1', second < first, { first, second });
 */
export function verify(statement: string, ...check: Check): void {
  const { holds, line } = runCheck(statement, check);
  if (!holds) throw new ComputationError(`This does not hold: ${line}`);
  display({ 'text/plain': `✓ ${line}` });
}

import { datedLeavesOf, type Expression, keyOf } from '../../model/expression';
import { locate } from '../../model/point';
import { combinations } from '../../numerics/approximation/basis';
import { maxAbs, range } from '../../numerics/linear/dense';
import { warnIfUnsettled } from '../../solvers/check/check';
import { ConditionalMeans } from '../../solvers/conditional';
import { checkedExpectation, type Expectation, type ExpectationRule, expectationRule } from '../../solvers/expectation';
import { probesAmong } from '../../solvers/integration/adaptive-rule';
import type { Solution } from '../../solvers/solution';
import { checkFinite, checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { startProgress } from '../../support/notices';
import { type Numbers, toNumbers } from '../../support/numbers';
import { burnInOf } from '../simulation/burn-in';
import { simulate, type Simulation } from '../simulation/simulate';

/**
 * Every combination of these values of the states. The last one changes fastest.
 * @example const grid: StateGrid = { 'k(-1)': [20, 23, 26], z: 0 };
 */
export type StateGrid = Readonly<Record<string, number | Numbers>>;

/**
 * Where expectations are taken, and by which rule.
 * @example const options: ExpectationOptions = { grid: { z: [-0.05, 0.05] }, expectation: gaussHermite(20) };
 */
export interface ExpectationOptions {
  /** Values of the states. Every combination is used, the last state changing fastest. */
  readonly grid?: StateGrid;
  /** Or a simulation, by any method; or states one after another. By default, 5,000 that the solution simulates. */
  readonly states?: Simulation | Float64Array;
  /**
   * A rule for each shock, or a chain. With a chain, the process is first moved to its nearest node. By default, a rule
   * that is split at kinks and refined until it settles.
   */
  readonly expectation?: Expectation;
}

export const EXPECTATION_OPTIONS = ['grid', 'states', 'expectation'] as const;

const MOST_GRID_POINTS = 1e7;
/** The default rule is refined until an expected value has this relative precision, or is zero but for rounding. */
const PRECISION = 1e-6;
const ROUNDING = 1e-14;

/** The values that a grid gives one state. */
export function nodesOf(name: string, values: number | Numbers): Float64Array {
  return toNumbers(`The grid of ${name}`, typeof values === 'number' ? [values] : values);
}

/** The number of points of a grid. */
export function checkGridSize(grid: StateGrid): number {
  const sizes = Object.entries(grid).map(([name, values]) => nodesOf(name, values).length);
  const count = sizes.reduce((product, size) => product * size, 1);
  if (count <= MOST_GRID_POINTS) return count;
  throw new InputError(`The grid has ${count} points, and the limit is ${MOST_GRID_POINTS}.`);
}

function gridStates({ space }: Solution, grid: StateGrid): Float64Array {
  const names = Object.keys(grid);
  const lists = names.map((name) => nodesOf(name, grid[name]));
  const count = checkGridSize(grid);
  const [states, steady, positions] = [
    new Float64Array(count * space.size),
    space.steady(),
    names.map((name) => space.names.indexOf(name)),
  ];
  let at = 0;
  for (const values of combinations(lists)) {
    if (positions.includes(-1))
      states.set(locate(space, Object.fromEntries(names.map((name, i) => [name, values[i]]))), at);
    else {
      states.set(steady, at);
      positions.forEach((position, i) => (states[at + position] = checkFinite(names[i], values[i])));
    }
    at += space.size;
  }
  return states;
}

/** The states that the options ask for, one after another. */
export function statesOf(solution: Solution, { grid, states }: ExpectationOptions): Float64Array {
  if (grid && states) throw new InputError('Give a grid or states, not both.');
  if (grid) return gridStates(solution, grid);
  const source =
    states ??
    simulate(solution, {
      paths: 10,
      periods: 500,
      burnIn: burnInOf(solution, 200),
      pruning: Boolean(solution.prunedStepper),
    });
  return 'paths' in source ? source.states(solution.space) : source;
}

/** Formulas in the state, today's variables and tomorrow's. */
export function parseIntegrands({ space }: Solution, formulas: Readonly<Record<string, string>>): Expression[] {
  return Object.entries(formulas).map(([name, text]) => {
    const formula = space.parse(text, `The formula for ${name}`);
    const unknown = datedLeavesOf(formula).find(
      (leaf) => !space.keys.includes(keyOf(leaf)) && (leaf.kind === 'shock' || leaf.lag < 0 || leaf.lag > 1),
    );
    if (!unknown) return formula;
    throw new InputError(
      `The formula for ${name} holds ${keyOf(unknown)}. Use today's variables, tomorrow's, and the states: ${space.names.join(', ')}.`,
    );
  });
}

/** The rule of expectation that the options ask for. The default is split at the kinks of `integrands` too. */
export function ruleOf(
  { space }: Solution,
  { expectation }: ExpectationOptions,
  integrands?: readonly Expression[],
): ExpectationRule {
  return expectationRule(space, checkedExpectation(space, expectation), { integrands });
}

/**
 * A number for each of the states that the options ask for. The array that `measure` is given is reused. `refine` is
 * first given a few of the states, at which to settle the rule of expectation, and returns what is left unsettled.
 */
export function mapStates(
  solution: Solution,
  options: ExpectationOptions,
  measure: (state: Float64Array) => number,
  refine: (probes: readonly Float64Array[]) => number,
): Float64Array {
  const { size, names } = solution.space;
  const states = statesOf(solution, options);
  const count = size > 0 ? states.length / size : 1;
  if (!Number.isInteger(count) || count === 0)
    throw new InputError(`Each state takes ${size} numbers: ${names.join(', ')}.`);
  const probes = probesAmong(range(count), solution.space).map((at) => states.slice(at * size, (at + 1) * size));
  warnIfUnsettled(solution, refine(probes));
  const state = new Float64Array(size);
  const report = startProgress('Expectations');
  return new Float64Array(count).map((_, point) => {
    for (let i = 0; i < size; i++) state[i] = states[point * size + i];
    if (point % 4096 === 0) report(`state ${point} of ${count}`);
    return measure(state);
  });
}

/**
 * Eₜ of a formula in today's and tomorrow's variables at each of some states, under a solution's rules.
 * @example expectedValues(perturb(growth), 'alpha*y(+1)/k - delta', { grid: { 'k(-1)': [20, 23, 26] } })
 */
export function expectedValues(solution: Solution, formula: string, options: ExpectationOptions = {}): number[] {
  checkOptions(options, EXPECTATION_OPTIONS);
  const integrands = parseIntegrands(solution, { 'the expectation': formula });
  const means = new ConditionalMeans(solution.space, integrands, ruleOf(solution, options, integrands));
  const today = new Float64Array(solution.model.structure.variables.length);
  const meanAt = (state: Float64Array): number => {
    means.rule.settle?.(state);
    solution.evaluate(state, today);
    return means.at(solution, state, today)[0];
  };
  const values = mapStates(solution, options, meanAt, (probes) => {
    const results = (): number[] => probes.map(meanAt);
    const size = maxAbs(results());
    const { unsettled = 0 } = means.rule.refine?.(results, () => PRECISION * size + ROUNDING) ?? {};
    return unsettled && unsettled / size;
  });
  const failures = values.filter((value) => !Number.isFinite(value)).length;
  if (failures === 0) return Array.from(values);
  throw new ComputationError(
    `${solution.method} leaves ${formula} undefined at ${failures} of ${values.length} states.`,
  );
}

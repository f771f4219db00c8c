import type { Scenario } from '../../model/commands';
import { type DatedSystem, declaredSystem } from '../../model/dated-system';
import type { Leaf } from '../../model/expression';
import type { Values } from '../../model/model';
import { NewtonError, type NewtonResult } from '../../numerics/roots/newton';
import { checkDeterminacy } from '../../solvers/extended-path/diagnostics';
import { VariableSizes } from '../../solvers/extended-path/sizes';
import { solveUndetermined } from '../../solvers/extended-path/undetermined';
import { type PathProblem, solveStacked, StackedSystem } from '../../solvers/extended-path/stacked';
import { ComputationError, InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';

/** A perfect-foresight path in levels, from period 0. If the model has a lead, it ends with the terminal period. */
export interface ForesightPath {
  readonly periods: number;
  readonly variables: Readonly<Record<string, number[]>>;
  readonly shocks: Readonly<Record<string, number[]>>;
  /** The values that the variables are given after the last period. */
  readonly terminal: Values;
  readonly iterations: number;
  readonly residual: number;
}

/** A value this small beside the size of its variable is 0 but for rounding. */
const ROUNDING = 1e-14;

/** A matrix with a column for each name, and a row for each period that the equations reach. */
function byPeriod(
  { longestLag, longestLead }: DatedSystem,
  periods: number,
  names: readonly string[],
  entry: Scenario['levelOf'],
): Float64Array {
  return new Float64Array((longestLag + periods + longestLead) * names.length).map((_, at) =>
    entry(names[at % names.length], 1 - longestLag + Math.floor(at / names.length)),
  );
}

/** The sizes of the variables. They grow with the distance of the history and the shocks from their terminal values. */
function sizesOf(system: DatedSystem, { model, periods, levelOf, controls }: Scenario): Float64Array {
  const distances = new Map<string, number>();
  for (const { kind, name } of system.leaves) {
    if (distances.has(name)) continue;
    let distance = 0;
    for (let t = 1 - system.longestLag; t <= (kind === 'shock' ? periods : 0); t++)
      distance = Math.max(distance, Math.abs(levelOf(name, t) - levelOf(name, Infinity)) || 0);
    for (const { variable, value } of controls)
      if (variable === name) distance = Math.max(distance, Math.abs(value - levelOf(name, Infinity)));
    distances.set(name, distance);
  }
  const valueOf = ({ kind, name }: Leaf): number =>
    kind === 'parameter' ? model.parameters[name] : kind === 'shock' ? 0 : levelOf(name, Infinity);
  return new VariableSizes(system, valueOf).within(({ name }) => distances.get(name) ?? 0);
}

function explainFailure(problem: PathProblem, error: NewtonError, isBounded: boolean): ComputationError {
  const { structure, size } = problem.system;
  const residuals = new Float64Array(error.last.length);
  new StackedSystem(problem).residuals(error.last, residuals);
  const undefinedAt = residuals.findIndex((residual) => !Number.isFinite(residual));
  const cause =
    undefinedAt >= 0
      ? `In period ${1 + Math.floor(undefinedAt / size)}, ${structure.describeEquation(undefinedAt % size)} is undefined ` +
        'when the search starts from the terminal values. Check initval, endval and histval.'
      : `${error.message} There may be none. Try smaller shocks or more periods, and check that the terminal values are a ` +
        'steady state and that each variable appears today in some equation.';
  const sign =
    isBounded && undefinedAt < 0
      ? ' The sides of an equation with a tag mcp matter: at a lower bound, the left side must be the greater.'
      : '';
  return new ComputationError(`No perfect-foresight path was found. ${cause}${sign}`);
}

/** "i in periods 4 to 10", for each variable that is among `columns`. */
function describeColumns({ system: { size, structure } }: PathProblem, columns: readonly number[]): string[] {
  return structure.variables.slice(0, size).flatMap((name, i) => {
    const periods = columns.filter((column) => column % size === i).map((column) => 1 + Math.floor(column / size));
    const [first, last] = [periods[0], periods.at(-1) as number];
    if (periods.length < 2) return periods.map((period) => `${name} in period ${period}`);
    return `${name} in ${last - first + 1 === periods.length ? '' : 'some of the '}periods ${first} to ${last}`;
  });
}

/** Solves a problem, even if it leaves a variable open for a time, as it does an instrument that is switched off. */
function solveProblem(problem: PathProblem, terminal: Float64Array, isBounded: boolean): NewtonResult {
  try {
    return solveStacked(problem, terminal);
  } catch (error) {
    if (!(error instanceof NewtonError)) throw error;
    const found = solveUndetermined(problem);
    const counts = new Int32Array(problem.system.size);
    for (const column of found?.open ?? []) counts[column % counts.length]++;
    // Unless a bound may be what would fix it, a variable that is open throughout is a fault of the model.
    if (!found || (counts.includes(problem.periods) && !isBounded)) throw explainFailure(problem, error, isBounded);
    if (found.open.length > 0) {
      warn(
        `The equations do not determine ${listNames(describeColumns(problem, found.open))}. Other values there would ` +
          'solve them too; those given are near the terminal ones.',
      );
    }
    return found;
  }
}

/** Solves the equations of all periods together, when everyone knows all shocks from period 1 on. */
export function solveScenario(scenario: Scenario): ForesightPath {
  const { model, periods, endsAtRest, isBounded, held, controls } = scenario;
  const { variables, shocks } = model;
  const levelOf: Scenario['levelOf'] = (name, t) =>
    scenario.levelOf(name, t > periods && t < Infinity && held.includes(name) ? periods : t);
  const unset = [...variables, ...shocks].find((name) => !Number.isFinite(levelOf(name, Infinity)));
  if (unset) throw new InputError(`The terminal value of ${unset} is not a finite number.`);

  // 1. Stack the periods. The first guess is the terminal values, and so is STEADY_STATE(x), as in Dynare.
  const system = declaredSystem(model.structure);
  const terminal = Float64Array.from(variables, (name) => levelOf(name, Infinity));
  const sizes = sizesOf(system, scenario);
  const problem: PathProblem = {
    system,
    constants: Float64Array.from([...Object.values(model.parameters), ...terminal]),
    periods,
    variables: byPeriod(system, periods, variables, levelOf),
    shocks: byPeriod(system, periods, shocks, (name, t) => levelOf(name, t) - levelOf(name, Infinity)),
    known: [],
    sizes: sizes.map((size) => size || 1),
    held: new Set(held.map((name) => variables.indexOf(name)).filter((index) => index >= 0)),
    swaps: controls.map(({ period, variable, value, shock }) => ({
      t: period - 1,
      variable: variables.indexOf(variable),
      value,
      shock: shocks.indexOf(shock),
    })),
  };
  if (endsAtRest && system.longestLead > 0) checkDeterminacy(model, 'Perfect foresight');

  // 2. Solve them.
  const found = solveProblem(problem, terminal, isBounded);

  // 3. Put the given periods around the solved ones.
  const length = periods + (system.longestLead > 0 ? 2 : 1);
  const givenPath = (name: string): number[] => Array.from({ length }, (_, t) => levelOf(name, t));
  const solvedPath = (name: string, i: number): number[] =>
    givenPath(name).map((given, t) => {
      if (t === 0 || t > periods) return given;
      const value = found.root[(t - 1) * system.size + i];
      return Math.abs(value) > ROUNDING * sizes[i] ? value : 0;
    });
  const paths = Object.fromEntries(variables.map((name, i) => [name, solvedPath(name, i)]));
  const shockPaths = Object.fromEntries(shocks.map((name) => [name, givenPath(name)]));
  for (const { period, variable, value, shock } of controls) {
    shockPaths[shock][period] = levelOf(shock, Infinity) + paths[variable][period];
    paths[variable][period] = value;
  }
  for (const name of held) if (Object.hasOwn(paths, name)) paths[name].fill(paths[name][periods], periods);
  return {
    periods,
    variables: paths,
    shocks: shockPaths,
    terminal: Object.fromEntries(
      variables.map((name, i) => [name, held.includes(name) ? paths[name][periods] : terminal[i]]),
    ),
    iterations: found.iterations,
    residual: found.residual,
  };
}

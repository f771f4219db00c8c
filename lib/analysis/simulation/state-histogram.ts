import type { Solution } from '../../solvers/solution';
import { checkChoice, checkOptions } from '../../support/checks';
import type { Numbers } from '../../support/numbers';
import { ComputationError, InputError } from '../../support/errors';
import { Bins } from './binning';
import { mapPaths, SIMULATION_OPTIONS, type SimulationOptions } from './simulate';

/**
 * The design of a simulation, and the grid on which `stateHistogram` counts it.
 * @example const options: StateHistogramOptions = { grid: { x: [-0.05, 0, 0.05] }, paths: 1000, periods: 500 };
 */
export interface StateHistogramOptions extends SimulationOptions {
  /** The nodes of every state, in rising order. A state beyond the grid counts at its edge. */
  readonly grid: Readonly<Record<string, Numbers>>;
}

/**
 * A mean over simulated periods.
 * @example const standardError = ({ deviation }: HistogramAverage, paths: number) => deviation / Math.sqrt(paths);
 */
export interface HistogramAverage {
  readonly mean: number;
  /** The standard deviation of one path's mean. Over √n, it is the standard error of a design with n paths. */
  readonly deviation: number;
}

/**
 * The simulated distribution of the state, with each period moved to the nearest node of a grid.
 * @example
 * const grid = { 'k(-1)': [22, 23, 24], z: [-0.02, 0, 0.02] };
 * const { states }: StateHistogram = stateHistogram(perturb(growth), { grid, periods: 1000 });
 */
export interface StateHistogram {
  /** The nodes that were visited, one after another, as `eulerErrors` and `evaluateBatch` take them. */
  readonly states: Float64Array;
  /** Averages a value for each of those nodes. Nodes whose value is NaN are left out. */
  average(values: ArrayLike<number>): HistogramAverage;
}

function averageOver(visits: readonly Int32Array[], values: ArrayLike<number>): HistogramAverage {
  const means: number[] = [];
  for (const path of visits) {
    let [sum, count] = [0, 0];
    for (let t = 0; t < path.length; t++) {
      if (Number.isNaN(values[path[t]])) continue;
      sum += values[path[t]];
      count++;
    }
    if (count > 0) means.push(sum / count);
  }
  if (means.length < 2) throw new ComputationError('An average needs two or more paths on which values are defined.');
  const mean = means.reduce((sum, value) => sum + value) / means.length;
  const squares = means.reduce((sum, value) => sum + (value - mean) ** 2, 0);
  return { mean, deviation: Math.sqrt(squares / (means.length - 1)) };
}

/**
 * Simulates a solution and bins its states, so that a costly function of the state can be averaged over millions of
 * periods from its values at a few thousand nodes.
 * @example
 * const solution = perturb(growth);
 * const grid = { 'k(-1)': [21, 22, 23, 24, 25], z: [-0.04, -0.02, 0, 0.02, 0.04] };
 * const { states, average } = stateHistogram(solution, { grid, paths: 100, periods: 500 });
 * average(eulerErrors(solution, { states }).errors.map(Math.abs)).mean;
 */
export function stateHistogram(solution: Solution, options: StateHistogramOptions): StateHistogram {
  checkOptions(options, [...SIMULATION_OPTIONS, 'grid']);
  const { grid = {}, ...simulation } = options;
  const { names } = solution.space;
  for (const name of Object.keys(grid)) checkChoice('state', name, names);
  const bins = new Bins(Object.fromEntries(names.map((name) => [name, grid[name]])));
  const positions = new Map<number, number>();
  const positionOf = (point: number): number => positions.get(point) ?? positions.set(point, positions.size).size - 1;
  const { results: visits } = mapPaths(solution, simulation, (path) => Int32Array.from(bins.along(path), positionOf));
  return {
    states: Float64Array.from([...positions.keys()].flatMap((point) => bins.coordinatesOf(point))),
    average(values) {
      if (values.length === positions.size) return averageOver(visits, values);
      throw new InputError(`Give a value for each of the ${positions.size} visited nodes, not ${values.length}.`);
    },
  };
}

import type { Values } from '../../model/model';
import { factorize, multiply, transpose } from '../../numerics/linear/dense';
import type { Solution } from '../../solvers/solution';
import { checkInteger } from '../../support/checks';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import type { Path } from '../simulation/path';
import { type SimulationOptions, streamOf } from '../simulation/simulate';
import { type SimulatedStatistics, simulatedStatistics } from './path-statistics';

const [MOST_BLOCKS, MOST_LAGS] = [16, 12];
const PATHS_PER_CONTROL = 10;

/**
 * A constant, and then functions of a path's standard normal draws whose means are zero: each shock's sums over blocks
 * of periods, burn-in included, and its sample autocovariances less their expectations.
 */
function controlsOf(index: number, shocks: number, options: SimulationOptions): number[] {
  const { periods, burnIn = 0 } = options;
  const length = burnIn + periods;
  const draws = streamOf(options, index).normals(length * shocks);
  const controls = [1];
  const width = Math.ceil(length / MOST_BLOCKS);
  for (let shock = 0; shock < shocks; shock++) {
    for (let start = 0; start < length; start += width) {
      let sum = 0;
      for (let t = start; t < Math.min(start + width, length); t++) sum += draws[t * shocks + shock];
      controls.push(sum);
    }
    for (let lag = 0; lag < Math.min(MOST_LAGS, periods); lag++) {
      let sum = lag === 0 ? -periods : 0;
      for (let t = burnIn + lag; t < length; t++) sum += draws[t * shocks + shock] * draws[(t - lag) * shocks + shock];
      controls.push(sum);
    }
  }
  return controls;
}

/** A function that regresses a sample on `rows`, and gives the first coefficient with its standard error. */
function interceptOn(rows: readonly number[][]): (sample: Float64Array) => [intercept: number, error: number] {
  const [count, size, design] = [rows.length, rows[0].length, Float64Array.from(rows.flat())];
  const transposed = transpose(design, count, size);
  const normal = factorize(multiply(transposed, design, size, count, size), size);
  const [inverseCorner] = normal.solve(new Float64Array(size).fill(1, 0, 1));
  return (sample) => {
    const coefficients = normal.solve(multiply(transposed, sample, size, count, 1));
    const squares = multiply(design, coefficients, count, size, 1).reduce(
      (sum, fit, i) => sum + (sample[i] - fit) ** 2,
      0,
    );
    return [coefficients[0], Math.sqrt((squares / (count - size)) * inverseCorner)];
  };
}

/**
 * `simulatedStatistics` with control variates. Most of a statistic's noise comes from the particular shocks of its path,
 * whose true moments are known. So each statistic is regressed on the errors in those moments, and its `mean` is the
 * intercept: its value when those sums equal their expectations. `deviation` remains that of one path's statistic.
 *
 * The regressors are each shock's sums over 16 blocks of periods, and its sample autocovariances at lags 0 to 11. The
 * estimate has a bias of order 1/`paths`, and needs 300 paths, and 280 more for each further shock. If any path
 * explodes, the shocks of the others are no fair sample: the result is then the plain average, with a warning.
 * @example controlledStatistics(perturb(growth), { paths: 300, periods: 50 }, (path) => ({ k: path.series('k')[49] }))
 */
export function controlledStatistics(
  solution: Solution,
  options: SimulationOptions,
  measure: (path: Path) => Values,
): SimulatedStatistics {
  if (options.chain) throw new InputError('Control variates need normal shocks. On a chain, use simulatedStatistics.');
  const shocks = solution.model.shocks.length;
  checkInteger(
    'For control variates, paths',
    options.paths ?? 1,
    PATHS_PER_CONTROL * (shocks * (MOST_BLOCKS + MOST_LAGS) + 2),
  );
  const [controls, results]: [number[][], Values[]] = [[], []];
  const plain = simulatedStatistics(solution, options, (path) => {
    controls.push(controlsOf(path.index, shocks, options));
    results.push(measure(path));
    return results[results.length - 1];
  });
  if (plain.explosive > 0) {
    warn(`${solution.method}: the shocks of the paths that remain are no fair sample, so the averages are plain ones.`);
    return plain;
  }
  const regress = interceptOn(controls);
  const [mean, standardError]: Record<string, number>[] = [{}, {}];
  for (const name of Object.keys(plain.mean)) {
    const [shift, error] = regress(Float64Array.from(results, (result) => result[name] - plain.mean[name]));
    [mean[name], standardError[name]] = [plain.mean[name] + shift, error];
  }
  return { ...plain, mean, standardError };
}

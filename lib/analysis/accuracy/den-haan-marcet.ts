import { subtract } from '../../model/algebra';
import { apply, datedLeavesOf, type Expression, ONE } from '../../model/expression';
import type { Model } from '../../model/model';
import { chiSquareTail } from '../../numerics/probability/chi-square';
import { semidefiniteCholesky } from '../../numerics/linear/cholesky';
import { neweyWest } from '../../numerics/probability/newey-west';
import type { Solution } from '../../solvers/solution';
import { checkInteger, checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { escapeMarkdown } from '../../support/text';
import { pathFormulas } from '../simulation/path-formulas';
import type { Path } from '../simulation/path';
import { mapPaths, Simulation, SIMULATION_OPTIONS, type SimulationOptions } from '../simulation/simulate';

/**
 * The options of `denHaanMarcet`. By default there are 1,000 paths of 500 periods.
 * @example const options: DenHaanMarcetOptions = { instruments: ['1', 'k(-1)', 'z'], periods: 5000 };
 */
export interface DenHaanMarcetOptions extends Partial<SimulationOptions> {
  /** Formulas whose expectation today is zero. By default, left less right of each equation that looks ahead. */
  readonly residuals?: readonly string[];
  /** Formulas in what is known today, such as `['1', 'k(-1)', 'k(-2)', 'z']`. By default, the constant alone. */
  readonly instruments?: readonly string[];
  /** Of the Newey–West covariance, up to 1,000. By default, one less than the longest lead. */
  readonly lags?: number;
  /** The probability of each tail: 0.05 by default. */
  readonly level?: number;
  /** Paths that `simulate` has already made with this solution, in place of new ones. */
  readonly simulation?: Simulation;
}

/**
 * The test on each simulated path. Under the exact solution both shares tend to `level` as the paths grow longer.
 * @example const { lowerShare, upperShare }: DenHaanMarcetTest = denHaanMarcet(perturb(growth), { paths: 100 });
 */
export interface DenHaanMarcetTest {
  /** One for each path that was kept. */
  readonly statistics: Float64Array;
  /** Their upper tails under the chi-square. */
  readonly pValues: Float64Array;
  /** Residuals times instruments, at most 200. */
  readonly degreesOfFreedom: number;
  /** The probability of each tail. */
  readonly level: number;
  /** The share of the statistics in the lower tail of the chi-square. */
  readonly lowerShare: number;
  /** The share in its upper tail. */
  readonly upperShare: number;
  /** How many paths were left out because they exploded. */
  readonly explosive: number;
  /** How many were left out because a formula was undefined, or a few huge values made A singular to rounding. */
  readonly undefinedPaths: number;
  toMarkdown(): string;
}

const MOST_MOMENTS = 200;
const MOST_LAGS = 1000;
/** A moment depends on the earlier ones if they leave less than this share of its variance unexplained. */
const DEPENDENT = 1e-12;
/** A residual this small against the two sides of its equation is rounding error. */
const ROUNDING = 1e-13;
const UNDEFINED = 'A residual or an instrument is undefined on every path. Check the formulas.';
const SINGULAR =
  'The products of the residuals and instruments are linearly dependent. Leave out an instrument that is constant or ' +
  'follows from the others, or a residual that does.';

const leadOf = (...roots: Expression[]): number => Math.max(0, ...datedLeavesOf(...roots).map(({ lag }) => lag));

function parseAll(model: Model, kind: string, texts: readonly string[]): Expression[] {
  if (!Array.isArray(texts) || texts.length === 0) throw new InputError(`Give a list of at least one ${kind}.`);
  return texts.map((text) => model.parse(String(text), `The ${kind}`));
}

function residualsOf(model: Model, texts: readonly string[] | undefined): Expression[] {
  if (texts !== undefined) return parseAll(model, 'residual', texts);
  const forward = model.structure.specification.equations.filter(({ left, right }) => leadOf(left, right) > 0);
  if (forward.length === 0) throw new InputError('No equation of this model looks ahead, so there is nothing to test.');
  return forward.map(({ left, right }) => subtract(left, right));
}

function instrumentsOf(model: Model, texts: readonly string[] | undefined): Expression[] {
  if (texts === undefined) return [ONE];
  const instruments = parseAll(model, 'instrument', texts);
  const ahead = texts.find((_, i) => leadOf(instruments[i]) > 0);
  if (ahead) throw new InputError(`The instrument ${ahead} looks ahead. Use only what is known today.`);
  return instruments;
}

/** The size of the terms whose difference is a residual: what its rounding error is proportional to. */
function sizeOf(residual: Expression): Expression {
  const isSum = residual.kind === 'apply' && (residual.operator === '-' || residual.operator === '+');
  return apply('abs', isSum ? residual.operands[1] : residual);
}

/** T Bᵀ A⁻¹ B for the mean B and the long-run covariance A of the moments; NaN if one is undefined, ∞ if A is singular. */
function statisticOf(moments: readonly Float64Array[], lags: number): number {
  const size = moments.length;
  const covariance = neweyWest(moments, lags);
  if (!covariance.every(Number.isFinite)) return NaN;
  const factor = semidefiniteCholesky(covariance, size);
  const whitened = new Float64Array(size);
  for (const [i, moment] of moments.entries()) {
    if (!factor || !(factor[i * size + i] ** 2 > DEPENDENT * covariance[i * size + i])) return Infinity;
    let rest = 0;
    for (let t = 0; t < moment.length; t++) rest += moment[t];
    for (let j = 0; j < i; j++) rest -= factor[i * size + j] * whitened[j];
    whitened[i] = rest / factor[i * size + i];
  }
  return whitened.reduce((sum, value) => sum + value * value, 0) / moments[0].length;
}

function checkSurprise(residual: Float64Array, size: Float64Array, index: number): void {
  if (!residual.every((value, t) => Math.abs(value) <= ROUNDING * size[t])) return;
  throw new ComputationError(
    `Residual ${index + 1} is zero in every period, to rounding, so it holds no forecast error to test. ` +
      'If the model has no shocks, use eulerErrors; otherwise leave it out of "residuals".',
  );
}

/** The size of stored paths, which must be of this solution's model and leave nothing to design. */
function designOf(simulation: Simulation, { model }: Solution, others: object): { paths: number; periods: number } {
  if (!(simulation instanceof Simulation) || simulation.paths[0].model !== model)
    throw new InputError('"simulation" must be what simulate(solution, options) returns for this solution.');
  const [given] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
  if (given) throw new InputError(`The paths of "simulation" are already drawn. Leave out "${given}".`);
  return { paths: simulation.paths.length + simulation.explosive.length, periods: simulation.paths[0].periods };
}

function summarize(solution: Solution, test: Omit<DenHaanMarcetTest, 'toMarkdown'>): DenHaanMarcetTest {
  const percent = (share: number): string => `${Number((100 * share).toFixed(2))}%`;
  const lost = test.explosive + test.undefinedPaths;
  const text =
    `**Den Haan–Marcet test** of ${escapeMarkdown(solution.method)} on ${test.statistics.length} paths` +
    `${lost > 0 ? ` (${lost} left out)` : ''}: ${percent(test.lowerShare)} of the statistics are in the lower ` +
    `${percent(test.level)} of the χ²(${test.degreesOfFreedom}), and ${percent(test.upperShare)} in the upper.`;
  return { ...test, toMarkdown: () => text };
}

/**
 * The accuracy test of Den Haan and Marcet (1994). Under the exact solution a forecast error u is orthogonal to
 * whatever h is known today. With g = u ⊗ h over the T periods in which all leads and lags are known, and L `lags`,
 *
 *     J = T ḡᵀ A⁻¹ ḡ,   A = Γ₀ + Σⱼ (1 − j/(L + 1)) (Γⱼ + Γⱼᵀ),   Γⱼ = Σₜ gₜ gₜ₋ⱼᵀ / T
 *
 * tends to a chi-square. The products are not centred, since their mean is zero under the null. It refuses an
 * instrument that looks ahead, products that are linearly dependent, and a residual that is zero to rounding, as in a
 * model without shocks or one whose forecasts are never wrong.
 * @example denHaanMarcet(perturb(growth), { instruments: ['1', 'k(-1)', 'z'], lags: 3, paths: 100 }).upperShare
 */
export function denHaanMarcet(solution: Solution, options: DenHaanMarcetOptions = {}): DenHaanMarcetTest {
  checkOptions(options, [...SIMULATION_OPTIONS, 'residuals', 'instruments', 'lags', 'level', 'simulation']);
  const { model } = solution;
  const { residuals: givenResiduals, instruments: givenInstruments, lags: givenLags, level = 0.05, ...more } = options;
  const { simulation, ...rest } = more;
  const { paths = 1000, periods = 500 } = simulation === undefined ? rest : designOf(simulation, solution, rest);
  if (!(level > 0 && level <= 0.5)) throw new InputError(`level must be above 0 and at most 0.5, not ${level}.`);
  const [residuals, instruments] = [residualsOf(model, givenResiduals), instrumentsOf(model, givenInstruments)];
  const count = checkInteger('Residuals times instruments', residuals.length * instruments.length, 1, MOST_MOMENTS);
  const lags = checkInteger('lags', givenLags ?? Math.max(0, leadOf(...residuals) - 1), 0, MOST_LAGS);

  const products = residuals.flatMap((residual) => instruments.map((instrument) => apply('*', residual, instrument)));
  const formulas = pathFormulas(model, [...products, ...residuals.flatMap((one) => [one, sizeOf(one)])]);
  checkInteger(`With ${count} moments and ${lags} lags, periods`, periods, formulas.lost + count + lags + 1);
  const testPath = (path: Path): number => {
    const series = formulas.along(path);
    residuals.forEach((_, i) => checkSurprise(series[count + 2 * i], series[count + 2 * i + 1], i));
    return statisticOf(series.slice(0, count), lags);
  };
  const { results, explosive } = simulation
    ? { results: simulation.paths.map(testPath), explosive: simulation.explosive }
    : mapPaths(solution, { ...rest, paths, periods }, testPath);

  const statistics = Float64Array.from(results.filter(Number.isFinite));
  const undefinedPaths = results.length - statistics.length;
  if (statistics.length === 0) throw new ComputationError(results.includes(Infinity) ? SINGULAR : UNDEFINED);
  if (undefinedPaths > 0)
    warn(`${solution.method}: the statistic is undefined on ${undefinedPaths} of ${paths} paths, which are left out.`);
  const pValues = statistics.map((statistic) => chiSquareTail(statistic, count));
  const shareOf = (inTail: (p: number) => boolean): number => pValues.filter(inTail).length / pValues.length;
  return summarize(solution, {
    statistics,
    pValues,
    degreesOfFreedom: count,
    level,
    lowerShare: shareOf((p) => p > 1 - level),
    upperShare: shareOf((p) => p < level),
    explosive: explosive.length,
    undefinedPaths,
  });
}

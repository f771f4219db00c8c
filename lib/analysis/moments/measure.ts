import { evaluate, variable } from '../../model/expression';
import { Model } from '../../model/model';
import type { StateSpace } from '../../model/state-space';
import { PerturbationSolution } from '../../solvers/perturbation/solution';
import { Solution } from '../../solvers/solution';
import { checkChoice, checkInteger, checkOptions, warnIfIdle } from '../../support/checks';
import type { Columns } from '../../support/columns';
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { listNames } from '../../support/spelling';
import { burnInOf } from '../simulation/burn-in';
import { Path } from '../simulation/path';
import { Simulation, SIMULATION_OPTIONS, type SimulationOptions } from '../simulation/simulate';
import { Data } from './data';
import { ExactMoments } from './exact';
import { pruningObstacle } from './pruned';
import { quadratureMoments } from './quadrature';
import { planSeries, SERIES_OPTIONS, type SeriesOptions, type SeriesPlan, type Vocabulary } from './series';
import { type ErrorKind, memoryOf, momentsOfPaths, simulateMoments } from './simulated';
import type { Estimate } from './values';

// Where `moments` starts: it writes the series as formulas, and chooses the method that suits the source.

/** What has moments: a solution, simulated paths, or data. */
export type MomentSource = Solution | Simulation | Path | Columns;

/**
 * The options of `moments`. Those that this type adds apply to a solution only.
 * @example const sample: MomentOptions = { logs: true, hpFilter: 1600, method: 'simulated', paths: 100, periods: 200 };
 */
export interface MomentOptions extends Omit<SeriesOptions, 'variables'>, Partial<SimulationOptions> {
  readonly variables?: readonly string[];
  /**
   * By default the moments are exact where they can be, unless you describe a sample with `paths`, `periods`, `start`,
   * `chain` or `random`. With `exact`, moments that cannot be exact are refused.
   */
  readonly method?: 'exact' | 'simulated';
  /**
   * The standard errors of simulated moments are those of the `average` over paths, which shrink with more paths. Those
   * of one `sample` of `periods` periods are the ones to set beside data. This applies to a simulation too.
   */
  readonly standardErrors?: ErrorKind;
  /** Adds the share of each shock in each variance. */
  readonly decomposition?: boolean;
  /** Adds a perturbation's first-order shares of the shocks in the errors of forecasts this many periods ahead. */
  readonly horizons?: readonly number[];
}

/** `MomentOptions`, with variables that may have labels of their own. */
export type AnyMomentOptions = Omit<MomentOptions, 'variables'> & Pick<SeriesOptions, 'variables'>;

const SOLUTION_OPTIONS = [...SIMULATION_OPTIONS, 'method', 'decomposition', 'horizons'] as const;
const SAMPLE_OPTIONS = ['paths', 'periods', 'start', 'chain', 'random'] as const;

/** Few and long paths, so that the bias of a finite sample stays below the standard error. */
const PATHS = 20;
const BURN_IN = 200;
const PERIODS_PER_BURN_IN = 50;
const LONGEST_PATH = 100_000;
/** A path of fewer memories than this understates a standard deviation by more than its standard error. */
const LEAST_MEMORIES = 20;
/** For a solution that solves afresh in each period. */
const SLOW_PERIODS = 500;
/** The second-order mean of a formula takes a second derivative for each pair of its dated variables. */
const MOST_CURVED_TERMS = 100;
const LONGEST_HORIZON = 100_000;

/** A model's names. A series has a log if it is positive at the steady state. */
export function vocabularyOf(space: StateSpace): Vocabulary {
  const { model } = space;
  return {
    names: model.variables,
    parse(text) {
      if (model.variables.includes(text)) return variable(text);
      if (/^\w+$/.test(text) && !model.shocks.includes(text)) model.indexOf(text);
      return model.parse(text, 'In "variables"');
    },
    whyNoLog: (series) =>
      evaluate(series, (leaf) => space.valueAtOrigin(leaf)) > 0 ? undefined : 'it is not positive',
  };
}

/** The moments of a perturbation in closed form, or else the reason why they have none. */
function closedForm(solution: PerturbationSolution, plan: SeriesPlan, options: AnyMomentOptions): Estimate | string {
  const { order, model, method } = solution;
  const isPruned = order > 1 && (options.pruning ?? model.structure.specification.defaults?.pruning ?? false);
  if (order > 2 && !isPruned) return `a perturbation of order ${order} has them only if it is pruned`;
  if (order > 1 && options.higherMoments) return 'skewness and kurtosis have no closed form above first order';
  const exact = new ExactMoments(solution, plan);
  for (const [i, { obstacle, isLinear, terms }] of exact.expansions.entries()) {
    if (obstacle) return `${plan.labels[i]} ${obstacle}`;
    if (isPruned && !isLinear) return `${plan.labels[i]} is not linear in the pruned rules`;
    if (order > 1 && !isLinear && terms.length > MOST_CURVED_TERMS) return `${plan.labels[i]} has too many terms`;
  }
  const obstacle = isPruned && pruningObstacle(exact.firstOrder, plan.filter !== undefined);
  if (obstacle) return `a pruned solution has none ${obstacle}`;

  const accuracy = order === 1 ? 'first-order' : isPruned ? 'pruned' : 'second-order';
  const isLinear = exact.expansions.every((expansion) => expansion.isLinear);
  const source = {
    'first-order': isLinear ? 'exact' : 'exact to first order, with each series linearised at the steady state',
    'second-order': 'exact to second order, which moves the means and leaves the first-order variances',
    pruned: `exact for the pruned rules${options.decomposition ? ', with a first-order decomposition' : ''}`,
  }[accuracy];
  const values = exact.values({ accuracy, decomposition: options.decomposition });
  return { kind: 'theoretical', source: `${method}: ${source}`, values };
}

/** Exact moments, or else the reason why there are none. */
function exactMoments(solution: Solution, plan: SeriesPlan, options: AnyMomentOptions): Estimate | string {
  const isPerturbation = solution instanceof PerturbationSolution;
  const mayIntegrate = !(isPerturbation && solution.order === 1) && !options.decomposition && !options.pruning;
  const integrated = mayIntegrate && !solution.solvesEachState && quadratureMoments(solution, plan);
  if (integrated) return integrated;
  return isPerturbation
    ? closedForm(solution, plan, options)
    : 'they need a perturbation, or a smooth rule in one AR(1) state';
}

function simulated(solution: Solution, plan: SeriesPlan, options: AnyMomentOptions): Estimate {
  const { seed, random, chain, pruning, start } = options;
  const needed = options.burnIn === undefined || options.periods === undefined ? burnInOf(solution, BURN_IN) : 0;
  // A design that is left to us grows by doubling, so that nearby calibrations share their draws.
  const forgetting = options.periods === undefined ? BURN_IN * 2 ** Math.ceil(Math.log2(needed / BURN_IN)) : needed;
  const longEnough = solution.solvesEachState ? SLOW_PERIODS : Math.min(PERIODS_PER_BURN_IN * forgetting, LONGEST_PATH);
  const { periods = longEnough, paths = options.periods === undefined ? PATHS : 100, burnIn = forgetting } = options;
  const design = { periods, paths, burnIn, seed, random, chain, pruning, start };
  const estimate = simulateMoments(solution, plan, design, options.decomposition, options.standardErrors);
  const { autocorrelation } = estimate.values;
  const slow = plan.labels.filter((label) => periods < LEAST_MEMORIES * plan.stride * memoryOf(autocorrelation[label]));
  if (options.periods === undefined && slow.length > 0)
    warn(
      `Paths of ${periods} periods understate the variance of ${listNames(slow)}, which may have none. Give more "periods", or take growth rates.`,
    );
  return estimate;
}

function ofSolution(solution: Solution, plan: SeriesPlan, options: AnyMomentOptions): Estimate {
  if (options.standardErrors === 'sample' && options.periods === undefined)
    throw new InputError('The standard errors of a sample depend on its length. Give that as "periods".');
  const describesSample = SAMPLE_OPTIONS.some((name) => options[name] !== undefined);
  const method =
    options.method === undefined ? undefined : checkChoice('method', options.method, ['exact', 'simulated']);
  if (method === 'simulated' || (!method && describesSample)) return simulated(solution, plan, options);
  const exact = exactMoments(solution, plan, options);
  if (typeof exact === 'string' && method)
    throw new InputError(`These moments cannot be exact: ${exact}. Leave out "method" to simulate them.`);
  if (typeof exact === 'string') return simulated(solution, plan, options);
  warnIfIdle(options, [...SAMPLE_OPTIONS, 'standardErrors'], 'on exact moments');
  return exact;
}

function withForecasts(
  estimate: Estimate,
  solution: Solution,
  plan: SeriesPlan,
  horizons?: readonly number[],
): Estimate {
  if (horizons === undefined) return estimate;
  if (!Array.isArray(horizons)) throw new InputError('Give "horizons" as a list, such as [1, 4, 20].');
  if (!(solution instanceof PerturbationSolution)) throw new InputError('"horizons" needs a perturbation.');
  const rising = horizons
    .map((horizon) => checkInteger('A horizon', horizon, 1, LONGEST_HORIZON))
    .sort((a, b) => a - b);
  const exact = new ExactMoments(solution, plan);
  const blocked = exact.expansions.findIndex(({ obstacle }) => obstacle);
  if (blocked >= 0)
    throw new InputError(`"horizons" cannot be used: ${plan.labels[blocked]} ${exact.expansions[blocked].obstacle}.`);
  return { ...estimate, values: { ...estimate.values, forecastDecomposition: exact.forecastDecomposition(rising) } };
}

/** The moments of any source, and the series that they are of. */
export function measureMoments(
  source: MomentSource,
  options: AnyMomentOptions,
): { plan: SeriesPlan; estimate: Estimate } {
  checkOptions(options, [...SERIES_OPTIONS, ...SOLUTION_OPTIONS, 'standardErrors']);
  checkChoice('kind of standard errors', options.standardErrors ?? 'average', ['average', 'sample']);
  if (source instanceof Model)
    throw new InputError('A model has no moments until it is solved. Give a solution, such as perturb(model).');
  if (source instanceof Solution) {
    const plan = planSeries(vocabularyOf(source.space), options);
    return { plan, estimate: withForecasts(ofSolution(source, plan, options), source, plan, options.horizons) };
  }
  if (source instanceof Simulation || source instanceof Path) {
    warnIfIdle(options, SOLUTION_OPTIONS, 'on paths that are already simulated');
    const simulation = source instanceof Path ? { paths: [source], explosive: [] } : source;
    const plan = planSeries(vocabularyOf(simulation.paths[0].space), options);
    return { plan, estimate: momentsOfPaths(simulation, plan, options.standardErrors) };
  }
  if (Object.values(source ?? {}).some((part) => part instanceof Solution))
    throw new InputError('moments takes one solution. For several, write mapValues(solutions, (one) => moments(one)).');
  warnIfIdle(options, [...SOLUTION_OPTIONS, 'standardErrors'], 'on data');
  const data = new Data(source);
  const plan = planSeries(data, options);
  return { plan, estimate: data.estimate(plan) };
}

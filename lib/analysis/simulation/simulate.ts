import type { Values } from '../../model/model';
import type { StateSpace } from '../../model/state-space';
import type { ChainInput } from '../../numerics/probability/markov';
import { type RandomStream, randomStream } from '../../numerics/probability/random';
import { chainFor } from '../../solvers/expectation';
import type { Solution } from '../../solvers/solution';
import { checkInteger, checkOptions } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { startProgress, warn } from '../../support/notices';
import { type GivenShocks, shockSeries } from './given-shocks';
import { Path } from './path';
import { Simulator } from '../../solvers/simulator';

/**
 * The design of a simulation.
 * @example const design: SimulationOptions = { paths: 1000, periods: 500, burnIn: 100, start: { k: 20 } };
 */
export interface SimulationOptions {
  /** Kept in each path. */
  readonly periods: number;
  /** 1 by default. */
  readonly paths?: number;
  /** Periods that are run first and dropped: none by default. */
  readonly burnIn?: number;
  /** 0 by default. Two simulations with one seed have the same shocks, path by path. */
  readonly seed?: number;
  /** In place of a seed: the random numbers of path number `index`, which counts from 0. */
  readonly random?: (index: number) => RandomStream;
  /** The model's one process moves on this chain, from its nearest node, by one uniform draw a period. */
  readonly chain?: ChainInput;
  /** Whether to prune a perturbation. */
  readonly pruning?: boolean;
  /** The variables of the period before the first. What is left out is at its steady state.
   * Longer lags go by their dates, as in `x(-2)`. */
  readonly start?: Values;
}

/** One result for each path that stayed finite. */
export interface PathResults<Result> {
  readonly results: Result[];
  /** The indices of the paths that exploded, and so have no result. */
  readonly explosive: number[];
  /** How many periods had a state outside the solution's domain. */
  readonly outside: number;
}

export const SIMULATION_OPTIONS = [
  'periods',
  'paths',
  'burnIn',
  'seed',
  'random',
  'chain',
  'pruning',
  'start',
] as const;

/** A path is followed this much further without shocks, so that one that has just begun to explode is caught too. */
const RUN_OUT = 10;
const MOST_PERIODS = 1e8;
const MOST_STORED_BYTES = 2 * 2 ** 30;

function checkStorage(solution: Solution, periods: number): void {
  const { structure, shocks } = solution.model;
  const bytes = 8 * periods * (structure.variables.length + shocks.length);
  if (bytes <= MOST_STORED_BYTES) return;
  throw new InputError(
    `Storing ${periods} periods takes ${(bytes / 2 ** 30).toFixed(1)} GB, and the limit is ${MOST_STORED_BYTES / 2 ** 30} GB. ` +
      'Use mapPaths on more and shorter paths: it holds one at a time.',
  );
}

/** A design whose numbers are checked. `given` has a series for each shock, if they are not drawn. */
interface Design extends SimulationOptions {
  readonly paths: number;
  readonly burnIn: number;
  readonly given?: readonly Float64Array[];
}

function designOf(solution: Solution, options: SimulationOptions | GivenShocks): Design {
  checkSolutionType(solution);
  checkOptions(options as SimulationOptions & GivenShocks, [...SIMULATION_OPTIONS, 'shocks']);
  const { shocks, paths = 1, burnIn = 0, ...rest } = options as Partial<SimulationOptions & GivenShocks>;
  checkInteger('paths', paths, 1, MOST_PERIODS);
  checkInteger('burnIn', burnIn, 0, MOST_PERIODS);
  if (shocks && (paths > 1 || (rest.seed ?? rest.random ?? rest.chain) !== undefined))
    throw new InputError('Given shocks make one path and nothing is drawn. Leave out paths, seed, random and chain.');
  const given = shocks && shockSeries(solution.model, shocks);
  const periods = rest.periods ?? (given && Math.max(...given.map(({ length }) => length)) - burnIn);
  return { ...rest, paths, burnIn, given, periods: checkInteger('periods', periods as number, 1, MOST_PERIODS) };
}

/** Refuses a model, or anything else, in the place of a solution. */
export function checkSolutionType(solution: Solution): void {
  if (typeof solution?.evaluate !== 'function')
    throw new InputError('This needs a solution. Solve the model first, for instance with perturb(model).');
}

/** The random numbers of path number `index`. */
export function streamOf({ seed, random }: Pick<SimulationOptions, 'seed' | 'random'>, index: number): RandomStream {
  if (random === undefined) return randomStream(seed ?? 0, index);
  if (seed !== undefined) throw new InputError('Give a seed or "random", not both.');
  const stream = typeof random === 'function' ? random(index) : undefined;
  if (typeof stream?.normal === 'function' && typeof stream.uniform === 'function') return stream;
  throw new InputError(
    '"random" is a function from the index of a path to its stream, as in (index) => randomStream(7, index).',
  );
}

/** Fills `record` with path number `index`. If it explodes, returns the period in which it does, counting from 1. */
function walk(simulator: Simulator, options: Design, index: number, record: Float64Array): number | undefined {
  const { periods, burnIn = 0, start, given } = options;
  const { variables, shocks } = simulator;
  const random = streamOf(options, index);
  const memory = simulator.start(start);
  shocks.fill(0);
  for (let t = -burnIn; t <= periods; t++) {
    if (t > -burnIn) {
      if (given) given.forEach((series, i) => (shocks[i] = series[burnIn + t - 1] ?? 0));
      else simulator.draw(random);
      if (!simulator.step(memory)) return burnIn + t;
    }
    if (t < 0) continue;
    for (let i = 0; i < variables.length; i++) record[i * (periods + 1) + t] = variables[i];
    for (let i = 0; i < shocks.length; i++) record[(variables.length + i) * (periods + 1) + t] = shocks[i];
  }
  const { outside } = simulator;
  shocks.fill(0);
  for (let t = 0; t < RUN_OUT; t++) if (!simulator.step(memory)) return burnIn + periods + t + 1;
  simulator.outside = outside;
  return undefined;
}

/**
 * Simulates paths one at a time and keeps only what `measure` makes of each, so memory does not grow with their number.
 * Explosive paths are left out, counted and reported.
 * @example mapPaths(perturb(growth), { paths: 100, periods: 250 }, (path) => Math.max(...path.series('k'))).results
 */
export function mapPaths<Result>(
  solution: Solution,
  options: SimulationOptions | GivenShocks,
  measure: (path: Path) => Result,
): PathResults<Result> {
  const design = designOf(solution, options);
  const { periods, paths, burnIn } = design;
  checkStorage(solution, periods);
  const chain = design.chain && chainFor(solution.space.withAllProcesses(), design.chain);
  const simulator = new Simulator(solution, { pruning: options.pruning, chain });
  const report = startProgress('Simulation');
  const results: Result[] = [];
  const explosive: number[] = [];
  let when = '';
  for (let index = 0; index < paths; index++) {
    const record = new Float64Array((simulator.variables.length + simulator.shocks.length) * (periods + 1));
    const lostIn = walk(simulator, design, index, record);
    if (lostIn === undefined) results.push(measure(new Path(solution.space, index, periods, record)));
    else explosive.push(index);
    if (lostIn !== undefined && paths === 1) when = `, as the simulation explodes in period ${lostIn}`;
    report(`path ${index + 1} of ${paths}`);
  }
  const { outside, remedy } = simulator;
  if (results.length === 0)
    throw new ComputationError(
      `${solution.method}: every simulated path exploded or became undefined${when}. ${remedy}`,
    );
  if (explosive.length > 0)
    warn(
      `${solution.method}: ${explosive.length} of ${paths} paths exploded or became undefined, and are left out. ${remedy}`,
    );
  if (outside > 0) {
    warn(
      `${solution.method}: the simulation was outside the solution's domain in ${outside} of ${paths * (burnIn + periods)} periods.`,
    );
  }
  return { results, explosive, outside };
}

function concatenate(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.length * parts[0].length);
  parts.forEach((part, i) => whole.set(part, i * part.length));
  return whole;
}

/**
 * Simulated paths, without those that exploded.
 * @example const { paths, explosive }: Simulation = simulate(perturb(growth), { paths: 10, periods: 100 });
 */
export class Simulation {
  constructor(
    readonly paths: readonly Path[],
    /** The indices of the paths that exploded. */
    readonly explosive: readonly number[],
    /** How many periods had a state outside the solution's domain. */
    readonly outside: number,
  ) {}

  /** A variable or shock in every period of every path. */
  series(name: string): Float64Array {
    return concatenate(this.paths.map((path) => path.series(name)));
  }

  /** The same, one period earlier. */
  lagged(name: string): Float64Array {
    return concatenate(this.paths.map((path) => path.lagged(name)));
  }

  /** The state in every period of every path, as `evaluateBatch` takes them. */
  states(space?: StateSpace): Float64Array {
    return concatenate(this.paths.map((path) => path.states(space)));
  }
}

/** Simulates paths and stores them all. */
export function simulate(solution: Solution, options: SimulationOptions | GivenShocks): Simulation {
  const { periods, paths } = designOf(solution, options);
  checkStorage(solution, periods * paths);
  const { results, explosive, outside } = mapPaths(solution, options, (path) => path);
  return new Simulation(results, explosive, outside);
}

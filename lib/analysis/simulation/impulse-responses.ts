import { randomStream } from '../../numerics/probability/random';
import type { Solution } from '../../solvers/solution';
import { perturbationIn } from '../../solvers/wrapped';
import { checkChoice, checkFinite, checkInteger, checkOptions, warnIfIdle } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { startProgress, warn } from '../../support/notices';
import { burnInOf } from './burn-in';
import { Simulator } from '../../solvers/simulator';

/**
 * The options of `impulseResponses`.
 * @example const options: ImpulseOptions = { periods: 20, size: -2, baseline: 'steady-state' };
 */
export interface ImpulseOptions {
  /** 40 by default, or what a Dynare file's `stoch_simul` asks for. */
  readonly periods?: number;
  /** The impulse in standard deviations: 1 by default. */
  readonly size?: number;
  /**
   * `ergodic` averages over histories drawn from the model's own distribution, with later shocks too: the generalised
   * response. `steady-state` starts there and has no other shocks. It is the default at first order, where they agree.
   */
  readonly baseline?: 'ergodic' | 'steady-state';
  /** For the ergodic baseline, the number of histories, in antithetic pairs: 200 by default. */
  readonly replications?: number;
  /**
   * Their length before the impulse: 100, or as many periods as leave less than a thousandth of a variance missing, up
   * to 50,000.
   */
  readonly burnIn?: number;
  /** Of the histories: 0. */
  readonly seed?: number;
  /** Whether to prune a perturbation. */
  readonly pruning?: boolean;
  /** The variables whose responses are differences of logs. By default, those that a perturbation expands in logs. */
  readonly logs?: readonly string[];
}

/**
 * What `impulseResponses` returns. A shock with no variance has no response.
 * @example const { responses, baseline }: ImpulseResponses = impulseResponses(perturb(growth));
 */
export interface ImpulseResponses {
  /** By shock and then variable: the path with the impulse less the path without it, impact first. */
  readonly responses: Readonly<Record<string, Readonly<Record<string, number[]>>>>;
  /** What the responses are measured against, in words. */
  readonly baseline: string;
  /** The variables whose responses are differences of logs. */
  readonly logs: readonly string[];
  /** How many histories exploded or became undefined, and are left out. */
  readonly explosive: number;
}

const MOST_PERIODS = 100_000;
const MOST_STORED_NUMBERS = 5e7;

/** A column of the Cholesky factor for each shock that has a variance, as in Dynare. */
function impulsesOf({ model }: Solution, size: number): Map<string, Float64Array> {
  const { shocks, shockFactor, covariance } = model;
  const column = (j: number): Float64Array =>
    Float64Array.from(shocks, (_, i) => size * shockFactor[i * shocks.length + j]);
  return new Map(
    shocks.flatMap((name, j) => (covariance[j * shocks.length + j] > 0 ? [[name, column(j)] as const] : [])),
  );
}

/** The paths from `memory` under each impulse, as periods × variables; undefined if one explodes. */
function followImpulses(
  simulator: Simulator,
  memory: Float64Array,
  future: readonly Float64Array[],
  impulses: readonly Float64Array[],
): Float64Array[] | undefined {
  const paths = impulses.map(() => new Float64Array(future.length * simulator.variables.length));
  const finite = impulses.every((impulse, which) => {
    const own = memory.slice();
    return future.every((shocks, t) => {
      for (let i = 0; i < shocks.length; i++) simulator.shocks[i] = shocks[i] + (t === 0 ? impulse[i] : 0);
      if (!simulator.step(own)) return false;
      paths[which].set(simulator.variables, t * simulator.variables.length);
      return true;
    });
  });
  return finite ? paths : undefined;
}

/** The memory after a burn-in, and the shocks to come. Histories come in antithetic pairs, which removes most noise. */
function drawHistory(
  simulator: Simulator,
  index: number,
  { seed, burnIn, periods }: { seed: number; burnIn: number; periods: number },
): { memory: Float64Array; future: Float64Array[] } | undefined {
  const [random, sign, memory] = [randomStream(seed, index >> 1), index % 2 === 0 ? 1 : -1, simulator.start()];
  for (let t = 0; t < burnIn; t++) {
    simulator.draw(random, sign);
    if (!simulator.step(memory)) return undefined;
  }
  const future = Array.from({ length: periods }, () => {
    simulator.draw(random, sign);
    return simulator.shocks.slice();
  });
  return { memory, future };
}

function settingsOf(solution: Solution, options: ImpulseOptions): Required<Omit<ImpulseOptions, 'pruning'>> {
  checkOptions(options, ['periods', 'size', 'baseline', 'replications', 'burnIn', 'seed', 'pruning', 'logs']);
  const { model } = solution;
  const perturbation = perturbationIn(solution);
  const natural = perturbation?.order === 1 || solution.solvesEachState ? 'steady-state' : 'ergodic';
  const baseline = checkChoice('baseline', options.baseline ?? natural, ['ergodic', 'steady-state']);
  const periods = checkInteger(
    'periods',
    options.periods ?? (model.structure.specification.defaults?.irf || 40),
    1,
    MOST_PERIODS,
  );
  if (periods * model.shocks.length * model.structure.variables.length > MOST_STORED_NUMBERS) {
    throw new InputError(`The responses would hold more than ${MOST_STORED_NUMBERS} numbers. Ask for fewer periods.`);
  }
  if (baseline === 'steady-state')
    warnIfIdle(options, ['replications', 'burnIn', 'seed'], 'on responses from the steady state, which draw no shocks');
  return {
    baseline,
    periods,
    size: checkFinite('size', options.size ?? 1),
    replications: baseline === 'ergodic' ? checkInteger('replications', options.replications ?? 200, 1) : 1,
    burnIn: baseline === 'ergodic' ? checkInteger('burnIn', options.burnIn ?? burnInOf(solution, 100), 0) : 0,
    seed: options.seed ?? 0,
    logs: options.logs ?? perturbation?.logs ?? [],
  };
}

/** The response of every variable to each shock, averaged over histories if the baseline is ergodic. */
export function impulseResponses(solution: Solution, options: ImpulseOptions = {}): ImpulseResponses {
  const settings = settingsOf(solution, options);
  const { periods, replications, logs } = settings;
  const { model } = solution;
  const simulator = new Simulator(solution, { pruning: options.pruning });
  const [impulses, width] = [impulsesOf(solution, settings.size), simulator.variables.length];
  const none = new Float64Array(model.shocks.length);
  const inLogs = new Set(logs.map((name) => model.indexOf(name)));
  const sums = [...impulses].map(() => new Float64Array(periods * width));
  const report = startProgress('Impulse responses');
  let kept = 0;
  for (let index = 0; index < replications; index++) {
    const history =
      settings.baseline === 'ergodic'
        ? drawHistory(simulator, index, settings)
        : { memory: simulator.start(), future: new Array<Float64Array>(periods).fill(none) };
    const [base, ...shocked] =
      (history && followImpulses(simulator, history.memory, history.future, [none, ...impulses.values()])) ?? [];
    shocked.forEach((path, which) =>
      path.forEach(
        (value, i) => (sums[which][i] += inLogs.has(i % width) ? Math.log(value / base[i]) : value - base[i]),
      ),
    );
    if (base) kept++;
    report(`history ${index + 1} of ${replications}`);
  }

  const explosive = replications - kept;
  if (kept === 0) throw new ComputationError(`${solution.method}: the impulse responses explode. ${simulator.remedy}`);
  if (explosive > 0)
    warn(
      `${solution.method}: ${explosive} of ${replications} histories exploded, and are left out. ${simulator.remedy}`,
    );
  if (simulator.outside > 0)
    warn(`${solution.method}: the impulse responses left the solution's domain in ${simulator.outside} periods.`);
  if (sums.some((sum) => sum.some(Number.isNaN)))
    throw new ComputationError(`One of ${logs.join(', ')} changes sign, so it has no log.`);
  const byVariable = (sum: Float64Array): Record<string, number[]> =>
    Object.fromEntries(
      model.variables.map((name, i) => [name, Array.from({ length: periods }, (_, t) => sum[t * width + i] / kept)]),
    );
  const baseline =
    settings.baseline === 'ergodic'
      ? `the same shocks without the impulse, averaged over ${kept}${simulator.pruned ? ' pruned' : ''} histories that start ${settings.burnIn} periods earlier at the steady state`
      : 'the path from the deterministic steady state with no shocks';
  const responses = Object.fromEntries([...impulses.keys()].map((shock, which) => [shock, byVariable(sums[which])]));
  return { responses, baseline, logs, explosive };
}

import { checkFinite, checkInteger, checkOptions, checkPositive } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { entriesIn, type Numbers, toNumbers } from '../../support/numbers';
import { normalCdf } from './normal';

/**
 * A finite Markov chain on the real line.
 * @example const chain: MarkovChain = { nodes: Float64Array.of(-1, 1), transition: Float64Array.of(0.9, 0.1, 0.1, 0.9) };
 */
export interface MarkovChain {
  /** The value in each state, in rising order. They are all equal for a process with no risk. */
  readonly nodes: Float64Array;
  /** Row by row: entry i × states + j is the probability of a move from state i to state j. */
  readonly transition: Float64Array;
}

/**
 * A chain as a user may write it: in plain arrays, with the matrix flat or as a list of rows.
 * @example const chain: ChainInput = { nodes: [-1, 1], transition: [[0.9, 0.1], [0.1, 0.9]] };
 */
export interface ChainInput {
  readonly nodes: ArrayLike<number>;
  readonly transition: ArrayLike<number> | readonly ArrayLike<number>[];
}

/** The same, where the nodes may also be a column, and the matrix a frame. */
type ChainData = { readonly nodes: Numbers; readonly transition: Numbers | readonly Numbers[] };

/** The process z′ − mean = persistence (z − mean) + deviation ε with a standard normal ε, and the size of its chain. */
export interface ChainOptions {
  /** At most 1,000. */
  readonly states: number;
  readonly persistence: number;
  /** The standard deviation of the innovation, not that of z. */
  readonly deviation: number;
  /** The unconditional mean of z, not the intercept of its equation. The default is 0. */
  readonly mean?: number;
}

/** The process, the size of its chain, and how far the chain reaches. */
export interface TauchenOptions extends ChainOptions {
  /** How many unconditional standard deviations the outer nodes are from the mean. The default is 3. */
  readonly width?: number;
  /**
   * Further values of today's z, at most 1,000. Each becomes a state that can be left but is never reached, so that an
   * expectation on the chain can be taken from any z.
   */
  readonly starts?: Numbers;
}

const MOST_STATES = 1000;
/** A row whose sum is within the first of these of 1 is exact, and within the second was copied from a printed table. */
const EXACT_SUM = 1e-6;
const ROUNDED_SUM = 2e-3;

const madeForProcess = new WeakSet<ChainInput>();

/** Whether `tauchen` or `rouwenhorst` made a chain, which is then certainly meant to stand for an AR(1). */
export function wasMadeForProcess(chain: ChainInput): boolean {
  return madeForProcess.has(chain);
}

function marked(chain: MarkovChain): MarkovChain {
  madeForProcess.add(chain);
  return chain;
}

/** A copy of the matrix, with each row scaled to a sum of exactly one. */
function checkedTransition(chain: ChainData): Float64Array {
  const states = entriesIn(chain?.nodes)?.length ?? 0;
  const { values: rowsOfFrame } = (chain?.transition ?? {}) as { values?: unknown };
  const given = Array.from(entriesIn(chain?.transition) ?? entriesIn(rowsOfFrame) ?? []);
  const isNested = given.every((row) => entriesIn(row)?.length === states);
  const entries = isNested ? given.flatMap((row) => Array.from(entriesIn(row) ?? [])) : given;
  if (!(states > 0) || entries.length !== states * states || entries.some((entry) => typeof entry !== 'number')) {
    throw new InputError('A chain needs n "nodes" and a "transition" of n × n probabilities, row by row.');
  }
  const transition = Float64Array.from(entries as number[]);
  const sumOf = (first: number, stride: number): number => {
    let sum = 0;
    for (let k = 0; k < states; k++) sum += transition[first + k * stride];
    return sum;
  };
  const totals = Array.from({ length: states }, (_, i) => sumOf(i * states, 1));
  const negative = transition.findIndex((probability) => probability < 0);
  if (negative >= 0) {
    const row = Math.floor(negative / states) + 1;
    throw new InputError(`Row ${row} of the chain holds a negative probability, ${transition[negative]}.`);
  }
  const faulty = totals.findIndex((total) => !(Math.abs(total - 1) < ROUNDED_SUM));
  if (faulty >= 0) {
    const isTransposed = totals.every((_, j) => Math.abs(sumOf(j, states) - 1) < ROUNDED_SUM);
    throw new InputError(
      `Row ${faulty + 1} of the chain must hold probabilities that sum to 1, but its sum is ${Number(totals[faulty].toPrecision(12))}.` +
        (isTransposed
          ? ' The columns do sum to 1: transpose the matrix, so that a row holds the moves from one state.'
          : ''),
    );
  }
  const rounded = totals.findIndex((total) => Math.abs(total - 1) > EXACT_SUM);
  if (rounded >= 0)
    warn(
      `Row ${rounded + 1} of the chain sums to ${Number(totals[rounded].toPrecision(12))}, so the rows are scaled to sum to 1.`,
    );
  return transition.map((probability, at) => probability / totals[Math.floor(at / states)]);
}

/** A user's chain in typed arrays, if its rows are probabilities and its nodes rise or are all equal. */
export function checkedChain(chain: ChainInput): MarkovChain {
  const transition = checkedTransition(chain);
  const nodes = toNumbers('The nodes of a chain', chain.nodes).slice();
  if (!nodes.every(Number.isFinite)) throw new InputError('The nodes of a chain must be finite numbers.');
  if (nodes.some((node) => node !== nodes[0]) && nodes.some((node, i) => i > 0 && node <= nodes[i - 1]))
    throw new InputError('The nodes of a chain must be in rising order.');
  return wasMadeForProcess(chain) ? marked({ nodes, transition }) : { nodes, transition };
}

/** The unconditional standard deviation of z, for each unit of the innovation's. */
function checkedSpread({ states, persistence, deviation }: ChainOptions): number {
  checkInteger('The number of states of a Markov chain', states, 1, MOST_STATES);
  if (Math.abs(checkFinite('persistence', persistence)) >= 1) {
    throw new InputError(`persistence must lie strictly between -1 and 1, but it is ${persistence}.`);
  }
  if (checkFinite('deviation', deviation) < 0) {
    throw new InputError(`deviation must not be negative, but it is ${deviation}.`);
  }
  return 1 / Math.sqrt((1 - persistence) * (1 + persistence));
}

function evenNodes(states: number, reach: number, mean = 0): Float64Array {
  checkFinite('mean', mean);
  if (states === 1 || reach === 0) return new Float64Array(states).fill(mean);
  return Float64Array.from({ length: states }, (_, i) => mean + (reach * (2 * i - (states - 1))) / (states - 1));
}

/** Φ(upper) − Φ(lower), taken in the nearer tail so that a tiny probability keeps its digits. */
function normalMass(lower: number, upper: number): number {
  return lower > -upper ? normalCdf(-lower) - normalCdf(-upper) : normalCdf(upper) - normalCdf(lower);
}

/** The probability that `mean` + ε is nearest to each of the rising `nodes`. */
function roundedMasses(nodes: Float64Array, mean: number): Float64Array {
  const edgeBelow = (j: number): number =>
    j === 0 ? -Infinity : j === nodes.length ? Infinity : (nodes[j - 1] + nodes[j]) / 2;
  return nodes.map((_, j) => normalMass(edgeBelow(j) - mean, edgeBelow(j + 1) - mean));
}

/** The matrix of z′ = persistence × z + ε, with z′ rounded to the nearest of the rising `nodes`. */
export function roundedTransition(nodes: Float64Array, persistence: number): Float64Array {
  const transition = new Float64Array(nodes.length ** 2);
  nodes.forEach((node, i) => transition.set(roundedMasses(nodes, persistence * node), i * nodes.length));
  return transition;
}

/** Tauchen's chain on the nodes `reached`, with further states that no move leads to. */
function withStarts(reached: Float64Array, starts: Float64Array, options: ChainOptions): MarkovChain {
  const { persistence, deviation, mean = 0 } = options;
  const standardize = (z: number): number => (z - mean) / deviation;
  const nodes = Float64Array.from(new Set([...reached, ...starts])).sort();
  const columns = Array.from(reached, (z) => nodes.indexOf(z));
  const transition = new Float64Array(nodes.length ** 2);
  for (const [i, z] of nodes.entries()) {
    const masses = roundedMasses(reached.map(standardize), persistence * standardize(z));
    columns.forEach((column, j) => (transition[i * nodes.length + column] = masses[j]));
  }
  return { nodes, transition };
}

/**
 * Tauchen's (1986) chain: evenly spaced nodes, each with the probability that z′ falls nearer to it than to any other.
 * The outer nodes take the tails, which pulls their conditional means towards the centre.
 * @example tauchen({ states: 40, persistence: 0.95, deviation: 0.007, width: 3 })
 */
export function tauchen(options: TauchenOptions): MarkovChain {
  checkOptions(options, ['states', 'persistence', 'deviation', 'mean', 'width', 'starts']);
  const { states, persistence, deviation, mean, width = 3 } = options;
  const reach = checkedSpread(options) * checkPositive('width', width);
  const nodes = evenNodes(states, reach * deviation, mean);
  const starts = toNumbers('starts', options.starts ?? []);
  checkInteger('The number of starts', starts.length, 0, MOST_STATES);
  starts.forEach((start) => checkFinite('A start', start));
  if (starts.every((start) => nodes.includes(start)))
    return marked({ nodes, transition: roundedTransition(evenNodes(states, reach), persistence) });
  if (deviation === 0) throw new InputError('A chain with a deviation of 0 can start only at its mean.');
  return withStarts(nodes, starts, options);
}

/**
 * Rouwenhorst's (1995) chain, which has the conditional mean, the variance and the autocorrelation of the process
 * exactly, however persistent it is. State i counts how many of `states` − 1 switches are on, and each switch keeps its
 * position with probability (1 + persistence)/2.
 * @example rouwenhorst({ states: 9, persistence: 0.99, deviation: 0.02, mean: 1 })
 */
export function rouwenhorst(options: ChainOptions): MarkovChain {
  checkOptions(options, ['states', 'persistence', 'deviation', 'mean']);
  const { states, persistence, deviation, mean } = options;
  const reach = checkedSpread(options) * Math.sqrt(states - 1);
  const keep = (1 + persistence) / 2;
  const flip = (1 - persistence) / 2;
  const transition = new Float64Array(states * states);
  for (let i = 0; i < states; i++) {
    const row = transition.subarray(i * states, (i + 1) * states);
    row[0] = 1;
    for (let added = 0; added < states - 1; added++) {
      const [on, off] = added < i ? [keep, flip] : [flip, keep];
      for (let j = added + 1; j > 0; j--) row[j] = off * row[j] + on * row[j - 1];
      row[0] *= off;
    }
  }
  return marked({ nodes: evenNodes(states, reach * deviation, mean), transition });
}

function neverMoves(from: number, to: number): Error {
  return new ComputationError(
    `The chain never moves from state ${from + 1} to state ${to + 1}, so it has no single long-run distribution. ` +
      "If it stands for a persistent process, use more states, or Rouwenhorst's chain.",
  );
}

/** A state to which every state leads. There is one just when the long run does not depend on the start. */
function recurrentState(transition: Float64Array, states: number): number {
  /** Adds to `found` the states that lead to `target`. */
  const addSources = (target: number, found: Set<number>): Set<number> => {
    const waiting = [target];
    found.add(target);
    for (const to of waiting) {
      for (let from = 0; from < states; from++) {
        if (transition[from * states + to] === 0 || found.has(from)) continue;
        found.add(from);
        waiting.push(from);
      }
    }
    return found;
  };
  // The last state that leads to none of the earlier candidates is in a class that the chain never leaves.
  const found = new Set<number>();
  let candidate = 0;
  for (let state = 0; state < states; state++) if (!found.has(state)) addSources((candidate = state), found);
  const sources = addSources(candidate, new Set());
  for (let state = 0; state < states; state++) if (!sources.has(state)) throw neverMoves(state, candidate);
  return candidate;
}

/**
 * The long-run probability of each state: the π with π P = π, which is 0 at a transient state. It is found by the
 * elimination of Grassmann, Taksar and Heyman (1985), which never subtracts, so the rarest states are as accurate as
 * the commonest. A chain whose long run depends on its start is refused.
 * @example stationaryDistribution({ nodes: [0, 1], transition: [[0.9, 0.1], [0.4, 0.6]] }) // 0.8, 0.2
 */
export function stationaryDistribution(chain: ChainData): Float64Array {
  const transition = checkedTransition(chain);
  const states = toNumbers('The nodes of a chain', chain.nodes).length;

  // 1. Put a recurrent state first, so that every other state leads to an earlier one.
  const first = recurrentState(transition, states);
  const swapped = (state: number): number => (state === 0 ? first : state === first ? 0 : state);
  const reduced = transition.map(
    (_, at) => transition[swapped(Math.floor(at / states)) * states + swapped(at % states)],
  );

  // 2. Remove the states from the last on, and send the moves into each to where it leads.
  for (let k = states - 1; k > 0; k--) {
    const leaving = reduced.subarray(k * states, k * states + k).reduce((sum, p) => sum + p, 0);
    if (!Number.isFinite(1 / leaving)) throw neverMoves(swapped(k), first);
    for (let i = 0; i < k; i++) {
      const share = (reduced[i * states + k] /= leaving);
      for (let j = 0; share > 0 && j < k; j++) reduced[i * states + j] += share * reduced[k * states + j];
    }
  }

  // 3. Put them back, each with the mass that flows into it.
  const mass = new Float64Array(states);
  mass[0] = 1;
  for (let k = 1; k < states; k++) {
    for (let i = 0; i < k; i++) mass[k] += mass[i] * reduced[i * states + k];
    const total = 1 + mass[k];
    for (let i = 0; i <= k; i++) mass[i] /= total;
  }
  return mass.map((_, state) => mass[swapped(state)]);
}

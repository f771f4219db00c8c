import { canonicalSystem } from '../../model/dated-system';
import type { StateSpace } from '../../model/state-space';
import { andersonMixer } from '../../numerics/roots/anderson';
import { NewtonError } from '../../numerics/roots/newton';
import { ComputationError } from '../../support/errors';
import { type Futures, UndefinedPeriodError } from './futures';
import type { Settings } from './options';
import { solveStacked } from './stacked';

/** The solution of the model at one state. */
export interface Task {
  readonly space: StateSpace;
  readonly futures: Futures;
  readonly settings: Settings;
  readonly today: Float64Array;
  /** The size of each variable's terms, of which rounding is a share. */
  readonly sizes: Float64Array;
  /** Sees the expectations after each Type II iteration. */
  observe(expected: Float64Array): void;
}

/** Expectations that are the means that they give rise to, up to `change`. */
export interface FixedPoint {
  /** A row of all variables for each period from today to one past the horizon. */
  readonly expected: Float64Array;
  readonly change: number;
}

/** Type II iterations must be tighter than Type III, or their error would pass for the effect of the horizon. */
const TIGHTER = 1e-3;
const ROUNDING = 1e-13;
const ANDERSON_MEMORY = 60;
const MOST_ACCELERATED_ITERATIONS = 500;
const MOST_HALVINGS = 20;
/** Iterations that go astray this often are wandering, as when the futures' capital drifts away. */
const MOST_SETBACKS = 10;

/** The largest absolute value of each variable along a path. */
function largestValues(path: Float64Array, width: number): Float64Array {
  const largest = new Float64Array(width);
  for (let at = 0; at < path.length; at += width)
    for (let i = 0; i < width; i++) largest[i] = Math.max(largest[i], Math.abs(path[at + i]));
  return largest;
}

/** The largest change beyond rounding, as a share of the variable's largest value along `path`. */
export function relativeChange({ sizes }: Task, before: Float64Array, after: Float64Array, path: Float64Array): number {
  const largest = largestValues(path, sizes.length);
  let most = 0;
  for (let at = 0; at < after.length; at++) {
    const change = Math.abs(after[at] - before[at]) - ROUNDING * sizes[at % sizes.length];
    if (change > 0) most = Math.max(most, change / largest[at % sizes.length]);
  }
  return most;
}

/** Sizes to divide by. A variable that no term gives a size takes its own, and one that is always 0 may take any. */
function positiveSizes({ sizes }: Task, path: Float64Array): Float64Array {
  return largestValues(path, sizes.length).map((largest, i) => sizes[i] || largest || 1);
}

function between(from: Float64Array, to: Float64Array, share: number): Float64Array {
  return share === 1 ? to : to.map((value, i) => from[i] + share * (value - from[i]));
}

function notConverged(horizon: number, reason: string): ComputationError {
  return new ComputationError(
    `Extended path: the Type II iterations do not converge at a horizon of ${horizon}: ${reason}. ` +
      'Try damping below 1, a shorter horizon, or draws: 0.',
  );
}

/** Anderson's mixing, with each variable in units of its size. */
function unitFreeMixer(sizes: Float64Array): ReturnType<typeof andersonMixer> {
  const mix = andersonMixer(ANDERSON_MEMORY);
  const scaled = (path: Float64Array): Float64Array => path.map((value, at) => value / sizes[at % sizes.length]);
  return (x, image) => mix(scaled(x), scaled(image)).map((value, at) => value * sizes[at % sizes.length]);
}

/** Revises the expectations until they settle. Accelerated, each pass also sweeps back, and passes are mixed. */
export function reviseRepeatedly(task: Task, start: Float64Array): FixedPoint {
  const { futures, today } = task;
  const { accelerate, damping, tolerance, guess } = task.settings;
  const horizon = start.length / guess.length - 2;
  const limit = accelerate ? MOST_ACCELERATED_ITERATIONS : Math.ceil((1000 + 10 * horizon) / damping);
  const revise = (expected: Float64Array): Float64Array => {
    const revised = futures.forward(today, expected);
    return accelerate ? futures.backward(today, revised) : revised;
  };
  let expected = start;
  let revised = revise(start);
  const mix = unitFreeMixer(positiveSizes(task, revised));
  for (let iteration = 1, setbacks = 0; iteration <= limit; iteration++) {
    task.observe(revised);
    const change = relativeChange(task, expected, revised, revised);
    if (change <= TIGHTER * tolerance) return { expected: revised, change };
    const damped = between(expected, revised, damping);
    const target = accelerate ? mix(expected, damped) : damped;
    // A long step may lead where the equations are undefined.
    for (let halvings = 0; ; halvings++) {
      const trial = between(expected, target, 0.5 ** halvings);
      try {
        revised = revise(trial);
        expected = trial;
        break;
      } catch (error) {
        if (!(error instanceof UndefinedPeriodError)) throw error;
        if (halvings === 0) setbacks++;
        if (halvings === MOST_HALVINGS || setbacks > MOST_SETBACKS)
          throw notConverged(horizon, 'they lead where the equations have no solution');
      }
    }
  }
  throw notConverged(horizon, `they still move after ${limit} iterations`);
}

/** The fixed point when future shocks are zero, by Newton's method on all periods at once, if that finds it. */
function foresee(task: Task, start: Float64Array): FixedPoint | undefined {
  const { model, layout } = task.space;
  const { structure, steady } = model;
  const system = canonicalSystem(structure);
  const { size, longestLag } = system;
  const periods = start.length / size - 1;
  const yesterday = steady.values.slice();
  const shocks = new Float64Array((longestLag + periods + 1) * model.shocks.length);
  const known = layout.coordinates.flatMap(({ kind, name, lag }, i) => {
    const index = structure.indexOf(name);
    const process = layout.processes.find((candidate) => candidate.name === name && lag === 0);
    // Today's value of a process is given, so that takes the place of its law.
    if (process) return { equation: process.equation, variable: index, value: task.today[i] };
    if (kind === 'shock') shocks[longestLag * model.shocks.length + index] = task.today[i];
    else yesterday[index] = task.today[i];
    return [];
  });
  const variables = new Float64Array(longestLag * size + start.length);
  variables.set(yesterday);
  variables.set(start, longestLag * size);
  try {
    const sizes = positiveSizes(task, variables);
    const problem = { system, constants: steady.constants, periods, variables, shocks, known, sizes };
    const { root, residual } = solveStacked(problem, steady.values);
    const expected = start.slice();
    expected.set(root);
    return { expected, change: residual };
  } catch (error) {
    if (error instanceof NewtonError) return undefined;
    throw error;
  }
}

/** Type II iterations at the horizon of `start`, by the shortest way to their fixed point that the settings allow. */
export function solveExpectations(task: Task, start: Float64Array): FixedPoint {
  const { futures, settings, today } = task;
  futures.forget();
  if (settings.route === 'iteration') {
    const foreseen = settings.accelerate ? foresee(task, start) : undefined;
    return reviseRepeatedly(task, foreseen?.expected ?? start);
  }
  const found =
    settings.route === 'sweep'
      ? { expected: futures.backward(today, futures.forward(today, start)), change: 0 }
      : foresee(task, start);
  if (!found) return reviseRepeatedly(task, start);
  task.observe(found.expected);
  return found;
}

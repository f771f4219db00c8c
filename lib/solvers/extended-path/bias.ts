import type { StateSpace } from '../../model/state-space';
import { ComputationError } from '../../support/errors';
import { perturbQuietly } from '../perturbation/perturb';
import { reviseRepeatedly, type Task } from './type-two';

// All futures share one expectation for each period, though each should have its own, given where it has got to. That
// does no harm if a period's variables are linear in the expectations with fixed coefficients. Otherwise it leaves a
// bias that more draws do not remove. To measure it, we solve again with each future's expectation moved by as much as
// a first-order perturbation says.

/** A bias below this share of a variable's size is within the sampling error of the default draws. */
const NOTABLE = 1e-3;
/** The Type III tolerance of the second solution: enough for two digits of a notable bias. */
const ROUGH = 1e-2;
/** A straight line may take a far future to a negative consumption. Then a share of the move is made, and scaled up. */
const SHARES = [1, 1 / 4, 1 / 16];
/** The share of a state's size over which a slope is taken. */
const STEP = 1e-6;

/**
 * How the expectation of each of tomorrow's variables moves with each of today's states, row by row; or undefined if the
 * model has no perturbation.
 */
export function expectationSlopes(space: StateSpace, sizes: Float64Array): Float64Array | undefined {
  const { model, size, layout } = space;
  let linear;
  try {
    linear = perturbQuietly(model, { order: 1, logs: false });
  } catch (error) {
    if (error instanceof ComputationError) return undefined;
    throw error;
  }
  const expectedAt = (state: Float64Array): Float64Array => {
    const variables = new Float64Array(sizes.length);
    linear.evaluate(state, variables);
    space.advance(variables, new Float64Array(model.shocks.length), state);
    linear.evaluate(state, variables);
    return variables;
  };
  const base = expectedAt(space.steady());
  const slopes = new Float64Array(sizes.length * size);
  layout.coordinates.forEach(({ kind, name }, j) => {
    const index = model.structure.indexOf(name);
    const unit = kind === 'shock' ? Math.sqrt(model.covariance[index * (model.shocks.length + 1)]) : sizes[index];
    const step = STEP * (unit || 1);
    const moved = space.steady();
    moved[j] += step;
    expectedAt(moved).forEach((value, i) => (slopes[i * size + j] = (value - base[i]) / step));
  });
  return slopes;
}

/** Today's variables if each future had its own expectations; or undefined if they cannot be found. */
function corrected(task: Task, expected: Float64Array, slopes: Float64Array): Float64Array | undefined {
  const { settings, futures, today, sizes } = task;
  const rough = { ...task, settings: { ...settings, accelerate: true, tolerance: ROUGH }, observe: () => undefined };
  const solve = (): Float64Array =>
    settings.route === 'sweep' ? futures.backward(today, expected) : reviseRepeatedly(rough, expected).expected;
  for (const share of SHARES) {
    try {
      const partly = futures.withOwnExpectations(
        slopes.map((slope) => share * slope),
        solve,
      );
      return sizes.map((_, i) => expected[i] + (partly[i] - expected[i]) / share);
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
    }
  }
  return undefined;
}

/** What the shared expectations do to today's variables in `expected`, in words; or undefined if that is little. */
export function describeBias(task: Task, expected: Float64Array, slopes: Float64Array): string | undefined {
  const { space, sizes } = task;
  const { variables } = space.model;
  const better = corrected(task, expected, slopes);
  if (!better) return 'may bias the answer, by how much could not be measured';
  const sizeOf = (i: number): number => Math.max(Math.abs(expected[i]), Math.abs(space.origin[i]) || sizes[i]);
  const shares = variables.map((_, i) => Math.abs(better[i] - expected[i]) / sizeOf(i) || 0);
  const worst = shares.indexOf(Math.max(...shares));
  if (shares[worst] < NOTABLE) return undefined;
  const [own, other] = [expected, better].map((values) => +values[worst].toPrecision(4));
  return `biases the answer: ${variables[worst]} is ${own}, and a rough correction puts it at ${other}`;
}

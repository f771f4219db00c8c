import type { StateSpace } from '../../../model/state-space';
import { smolyakSize } from '../../../numerics/approximation/smolyak-basis';
import { InputError } from '../../../support/errors';
import { listNames } from '../../../support/spelling';
import type { Discretization } from '../discretization';
import type { Settings } from '../options';

/** What the cost of a basis is multiplied by. */
export interface ProblemSize {
  /** The functions that are solved for together. */
  readonly functions: number;
  /** The points of the rule of expectation. */
  readonly draws: number;
}

export const MOST_TENSOR_STATES = 4;
const MOST_SMOLYAK_STATES = 30;
const MOST_DENSE_UNKNOWNS = 10_000;
/** Newton keeps one number for each pair of points, which at this size is 0.8 GB. */
const MOST_SMOLYAK_POINTS = 10_000;
/** Multiplications for one residual: about ten seconds' worth. */
const MOST_SMOLYAK_WORK = 1e10;

/** The multiplications in one evaluation of the residuals: every function, at every draw from every point. */
export function smolyakWork(points: number, { functions, draws }: ProblemSize): number {
  return points * draws * functions * points;
}

/** Refuses a model with too many states for its method, before any work is done. */
export function checkStates({ size, names }: StateSpace, { method, degree }: Settings): void {
  const states = `The model has ${size} states (${listNames(names)})`;
  if (size > MOST_SMOLYAK_STATES)
    throw new InputError(`${states}, and even a Smolyak grid takes at most ${MOST_SMOLYAK_STATES}. Use perturbation.`);
  if (method !== 'smolyak' && size > MOST_TENSOR_STATES) {
    throw new InputError(
      `${states}, and ${method} takes at most ${MOST_TENSOR_STATES}: its cost grows exponentially with that number. ` +
        `The method smolyak (--method smolyak) takes up to ${MOST_SMOLYAK_STATES}.`,
    );
  }
  const points = method === 'smolyak' ? smolyakSize(size, degree ?? 2) : 0;
  if (points > MOST_SMOLYAK_POINTS) {
    throw new InputError(
      `In ${size} states a Smolyak grid of level ${degree} has ${points} points, and the limit is ${MOST_SMOLYAK_POINTS}. Use a lower level.`,
    );
  }
}

/** Refuses a basis whose equations would not fit in memory, or would take hours. */
export function checkAffordable({ name, basis, jacobianFor }: Discretization, size: ProblemSize): void {
  const jacobian = jacobianFor(size.functions);
  const unknowns = basis.size * size.functions;
  if (jacobian === 'dense' && unknowns > MOST_DENSE_UNKNOWNS) {
    throw new InputError(
      `This basis has ${unknowns} unknowns, and the limit is ${MOST_DENSE_UNKNOWNS}. Use fewer polynomials.`,
    );
  }
  if (jacobian === 'matrix-free' && smolyakWork(basis.size, size) > MOST_SMOLYAK_WORK) {
    throw new InputError(
      `${name} for ${size.functions} functions and ${size.draws} draws would take more than ` +
        `${MOST_SMOLYAK_WORK.toExponential(0)} multiplications at each step. Use a lower level, or fewer draws.`,
    );
  }
}

import type { Model, Values } from '../model/model';
import type { Solution } from '../solvers/solution';

/** What `dsge-kit solve` passes to a method. */
export interface MethodRequest {
  /** The points at which the solution will be read. A global method's domain must hold them. */
  readonly points: readonly Values[];
  /** `--order`, if it was given. */
  readonly order?: number;
}

/** One value of `--method`. Its defaults aim at the true solution. */
export interface Method {
  /** Whether `--order` means anything to it. */
  readonly takesOrder?: boolean;
  solve(model: Model, request: MethodRequest): Solution;
}

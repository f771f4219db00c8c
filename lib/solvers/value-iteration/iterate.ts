import { addMultiple } from '../../numerics/krylov';
import { ComputationError } from '../../support/errors';
import type { Convergence } from '../solution';
import { PolicyEvaluation } from './howard';
import type { BellmanOperator } from './operator';

export interface IterationSettings {
  readonly tolerance: number;
  readonly maxSweeps: number;
  readonly accelerate: boolean;
  readonly report: (detail: string) => void;
}

/** Below this change, discrete choices that still differ from sweep to sweep are ties. */
const ROUNDING = 1e-14;
/** Policy evaluation aims no further than this share of the last change, since the policy will move. */
const DEEPEST_REDUCTION = 1e-3;
/** Newton's step moves the value by at most about 1/CAUTION. */
const CAUTION = 3;

/** Sweeps `values` until they and any discrete choices stop changing, or to `maxSweeps`. The caller judges the end. */
export function iterate(
  operator: BellmanOperator,
  values: Float64Array,
  settings: IterationSettings,
): Convergence & { converged: boolean } {
  const { tolerance, maxSweeps, accelerate, report } = settings;
  const { grid, chain, discrete } = operator.discretization;
  const change = new Float64Array(values.length);
  let evaluation: PolicyEvaluation | undefined;
  for (let iterations = 1; ; iterations++) {
    const residual = operator.sweep(values, change, operator.gain > tolerance);
    if (!Number.isFinite(residual)) {
      throw new ComputationError(
        'Value iteration failed: the value is no longer finite. Narrow the domain or the chain.',
      );
    }
    report(
      `${grid.nodes.length} × ${chain.nodes.length} points, sweep ${iterations}, change ${residual.toExponential(0)}`,
    );
    const converged = residual <= tolerance && (!discrete || operator.changes === 0 || residual < ROUNDING);
    const isLast = converged || iterations >= maxSweeps;
    if (accelerate && !isLast) {
      const reduction = Math.max(DEEPEST_REDUCTION, discrete ? 0 : (0.2 * tolerance) / residual);
      (evaluation ??= new PolicyEvaluation(operator)).extend(change, reduction, 1 / (1 + CAUTION * residual));
    }
    addMultiple(values, 1, change);
    if (isLast) return { iterations, residual, converged };
  }
}

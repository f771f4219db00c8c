import { addMultiple } from '../../numerics/linear/krylov';
import { ComputationError } from '../../support/errors';
import type { Convergence } from '../solution';
import { PolicyEvaluation } from './acceleration/krylov-steps';
import type { BellmanOperator, Exploration } from './operator';

export interface IterationSettings {
  readonly tolerance: number;
  readonly maxSweeps: number;
  readonly accelerate: boolean;
  /** Whether the result is the answer, and not just a guess for a finer grid. */
  readonly isFinal: boolean;
  readonly report: (detail: string) => void;
}

/** Below this change, discrete choices that still differ from sweep to sweep are ties. */
const ROUNDING = 1e-14;
/** Once the values are close enough, this many Howard steps follow each sweep until the discrete choices settle. */
const SETTLING_STEPS = 4;
/** Policy evaluation aims no further than this share of the last change, since the policy will move. */
const DEEPEST_REDUCTION = 5e-3;
/** Nor does it aim further than this share of the tolerance. */
const MARGIN = 0.2;
/** Under any other aggregator than r + β w, Newton's step moves a value by at most about this share of its scale. */
const LONGEST_STEP = 1 / 3;
/** Newton's steps have stalled after this many sweeps that do not halve the change. */
const IDLE_SWEEPS = 6;
/** Where the state can run out, they are not tried while the change is above this. */
const FAR = 0.01;
/** On a grid of fewer nodes, looking for a second peak costs more than the rest of a sweep, and is done less often. */
const FEW_NODES = 1000;

const isPowerOfTwo = (count: number): boolean => (count & (count - 1)) === 0;

/** Sweeps `values` until they and any discrete choices stop changing, or to `maxSweeps`. The caller judges the end. */
export function iterate(
  operator: BellmanOperator,
  values: Float64Array,
  settings: IterationSettings,
): Convergence & { converged: boolean } {
  const { tolerance, maxSweeps, accelerate, isFinal, report } = settings;
  const { grid, chain, exhaustion } = operator.stage;
  const change = new Float64Array(values.length);
  let evaluation: PolicyEvaluation | undefined;
  let progress = { residual: Infinity, iterations: 0 };
  let hasStalled = false;
  for (let iterations = 1; ; iterations++) {
    // 1. Maximise at every point. The answer must come from a sweep that has looked for second peaks.
    const isRoutine = grid.nodes.length < FEW_NODES && !isPowerOfTwo(iterations);
    const exploration: Exploration = operator.gain > tolerance ? 'all' : isRoutine ? 'none' : 'some';
    let residual = operator.sweep(values, change, exploration);
    if (isFinal && exploration === 'none' && residual <= tolerance && operator.changes === 0)
      residual = operator.sweep(values, change, 'some');
    if (!Number.isFinite(residual)) {
      throw new ComputationError(
        'Value iteration failed: the value is out of the range of numbers. Lower the risk aversion, or give a narrower chain.',
      );
    }
    report(
      `${grid.nodes.length} × ${chain.nodes.length} points, sweep ${iterations}, change ${residual.toExponential(0)}`,
    );
    const converged = residual <= tolerance && (operator.changes === 0 || residual < ROUNDING);
    const isLast = converged || iterations >= maxSweeps;

    // 2. Evaluate the policy: lengthen the change to that of keeping the new choices for ever. Newton's step is exact
    // for an additive aggregator. Plain Howard steps are slower, but safe where a poor policy has an infinite cost.
    if (residual < progress.residual / 2) progress = { residual, iterations };
    hasStalled ||= iterations > progress.iterations + IDLE_SWEEPS;
    if (accelerate && !isLast && residual > tolerance) {
      evaluation ??= new PolicyEvaluation(operator);
      const reduction = Math.max(DEEPEST_REDUCTION, (MARGIN * tolerance) / residual);
      if (!operator.problem.isAdditive) evaluation.extend(change, reduction, 1 / (1 + residual / LONGEST_STEP));
      else if (hasStalled || (exhaustion && residual > FAR)) evaluation.repeat(change);
      else evaluation.extend(change, reduction, 1);
    }

    // 3. Update the values.
    addMultiple(values, 1, change);
    if (isLast) return { iterations, residual, converged };
    if (accelerate && residual <= tolerance) for (let step = 0; step < SETTLING_STEPS; step++) operator.follow(values);
  }
}

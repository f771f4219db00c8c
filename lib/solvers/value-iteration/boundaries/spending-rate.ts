import { furthest } from './empty-state';
import type { ValueIterationSolution } from '../solution';

/** How an economy uses up its state, when a tenth of the domain is left. */
export interface Depletion {
  /** The share of what it could keep that it spends in a period. */
  readonly spent: number;
  /**
   * The share of the marginal value of k that accrues after k has shrunk past the first node, where the grid cannot
   * follow it. Each period passes on the share that is not spent.
   */
  readonly weightBelowGrid: number;
}

/** Undefined unless the state runs out under a continuous choice. */
export function depletionOf(solution: ValueIterationSolution): Depletion | undefined {
  const { problem, stage, lowest, highest } = solution.policy;
  if (!(solution.runsOut && stage.exhaustion) || stage.discrete) return undefined;
  const { at, inwards } = stage.exhaustion;
  const left = (inwards * (highest - lowest)) / 10;
  const state = solution.space.steady().with(0, at + left);
  const next = solution.evaluateBatch(state)[problem.nextIndex];
  const period = problem.newPeriod();
  period.moveTo(state[0], state[1] ?? 0);
  const kept = (next - at) / (furthest(period, inwards).next - at);
  const firstCell = stage.grid.nodes[stage.grid.nearest(at) + inwards] - at;
  const periods = Math.log(firstCell / left) / Math.log((next - at) / left);
  return periods > 0 && kept < 1 ? { spent: 1 - kept, weightBelowGrid: kept ** periods } : undefined;
}

import { fluctuationsOf, periodsToForget } from '../../solvers/fluctuations';
import type { Solution } from '../../solvers/solution';
import { perturbationIn } from '../../solvers/wrapped';
import { warn } from '../../support/notices';

const LONGEST = 50_000;

function neededBy(solution: Solution, least: number): number {
  if (solution.solvesEachState) return least;
  const fluctuations = fluctuationsOf(solution.space, perturbationIn(solution));
  const needed = periodsToForget(fluctuations, least);
  if (needed > LONGEST) {
    warn(
      `With a root of ${Number(fluctuations.persistence.toPrecision(7))}, the economy takes ${needed} periods to forget its start, ` +
        `and the burn-in stops at ${LONGEST}. Give "burnIn" to go further.`,
    );
  }
  return Math.min(needed, LONGEST);
}

let holding: { lengths: number[]; used: number } | undefined;

/** A burn-in after which a path from the steady state is as good as a draw from the ergodic distribution. */
export function burnInOf(solution: Solution, least: number): number {
  return holding ? (holding.lengths[holding.used++] ??= neededBy(solution, least)) : neededBy(solution, least);
}

/**
 * A longer burn-in gives every kept period another draw. So a search over parameters holds the burn-ins of its first
 * trial, in the order in which they were asked for, and its objective stays smooth.
 */
export class HeldBurnIns {
  readonly lengths: number[] = [];

  during<Result>(trial: () => Result): Result {
    const outer = holding;
    holding = { lengths: this.lengths, used: 0 };
    try {
      return trial();
    } finally {
      holding = outer;
    }
  }
}

import { fluctuationsOf, periodsToForget } from '../../solvers/fluctuations';
import type { Solution } from '../../solvers/solution';
import { perturbationIn } from '../../solvers/wrapped';
import { warn } from '../../support/notices';

const LONGEST = 50_000;

/** A burn-in after which a path from the steady state is as good as a draw from the ergodic distribution. */
export function burnInOf(solution: Solution, least: number): number {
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

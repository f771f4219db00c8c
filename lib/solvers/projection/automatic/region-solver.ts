import { lazy } from '../../../support/lazy';
import { DOUBTFUL, type Judge } from '../../check/check';
import type { TestStates } from '../../check/visits';
import type { Solution } from '../../solution';
import { CoefficientSearch, FINE, ROUGH } from './continuation';
import type { Discretization } from '../discretization';
import type { ProjectionEquations } from '../equations';
import type { ErgodicSet } from './ergodic';
import { guessFrom, guessFromCoefficients } from './guess';
import type { Coefficients } from '../residual';
import { checkAffordable } from './size';
import { ProjectionSolution, type Readout } from '../solution';

/** Errors that are small enough on a basis of fewer than CHEAP functions, and on a larger one. */
const EXACT = 1e-12;
const ACCURATE = 1e-9;
const CHEAP = 150;
/** Below this, one degree that brings no gain shows that rounding has taken over. */
const NEARLY_ACCURATE = 1e-6;

/** The error at which a still larger basis is not worth its cost. */
function enoughFor({ basis, isSparse }: Discretization): number {
  if (basis.size < CHEAP) return EXACT;
  return isSparse ? NEARLY_ACCURATE : ACCURATE;
}

/** A root of the weighted residuals. */
export interface Root {
  readonly discretization: Discretization;
  readonly coefficients: Coefficients;
}

/** Solutions to start from, other than the perturbations. */
export interface Starts {
  /** The user's, which is tried first. */
  readonly given?: Solution;
  /** One that is costly, but on a large basis far cheaper than continuation. */
  readonly costly?: () => Solution | undefined;
}

/** Finds roots on one set of axes, going from coarse bases to fine ones. */
export class RegionSolver {
  readonly search: CoefficientSearch;

  constructor(
    readonly equations: ProjectionEquations,
    readonly readout: Readout,
    private readonly ergodic: ErgodicSet,
    private readonly starts: Starts,
  ) {
    this.search = new CoefficientSearch(
      equations,
      lazy(() => ergodic.guess(1)),
    );
  }

  solutionAt({ discretization, coefficients }: Root, residual = NaN): ProjectionSolution {
    return new ProjectionSolution(this.readout, discretization, coefficients, {
      iterations: this.search.iterations,
      residual,
    });
  }

  /** From a coarser root, or if there is none from the given start, from perturbations, and by continuation. */
  solve(discretization: Discretization, coarser: Root | undefined, tolerance = FINE): Root | undefined {
    const { equations, search, ergodic, starts } = this;
    const from = (solution: Solution | undefined): Coefficients | undefined =>
      solution && search.solve(discretization, guessFrom(solution, equations, 1), tolerance);
    // Continuation follows a root by dozens of solves, which a large sparse grid seldom repays.
    const isLarge = discretization.basis.size > CHEAP;
    const canContinue = discretization.weighting !== 'least-squares' && !(discretization.isSparse && isLarge);
    const coefficients = coarser
      ? search.solve(
          discretization,
          guessFromCoefficients(coarser.discretization.basis, coarser.coefficients),
          tolerance,
        )
      : (from(starts.given) ??
        from(ergodic.guess(2)) ??
        from(ergodic.guess(3)) ??
        (isLarge ? from(starts.costly?.()) : undefined) ??
        (canContinue ? search.continue(discretization, tolerance) : undefined));
    return coefficients && { discretization, coefficients };
  }

  /** The root on the last of `refinements`. The others only lead up to it. */
  finest(refinements: readonly Discretization[]): Root | undefined {
    const last = refinements[refinements.length - 1];
    checkAffordable(last, this.equations.size);
    let coarser: Root | undefined;
    for (const discretization of this.starts.given ? [] : refinements.slice(0, -1))
      coarser = this.solve(discretization, coarser, ROUGH) ?? coarser;
    return (coarser && this.solve(last, coarser, FINE)) ?? this.solve(last, undefined, FINE);
  }

  /** The root with the least errors at `states`. The bases are tried for as long as they bring a gain. */
  best(bases: Iterable<Discretization>, judge: Judge, states: TestStates): Root | undefined {
    let best: Root | undefined;
    let leastError = Infinity;
    let fruitless = 0;
    for (const discretization of bases) {
      checkAffordable(discretization, this.equations.size);
      const root = this.solve(discretization, best, FINE);
      const error = root ? judge.at(this.solutionAt(root), states).largest : Infinity;
      fruitless = leastError / error > 1.5 ? 0 : fruitless + 1;
      if (root && (!best || error < leastError)) {
        best = root;
        leastError = error;
      }
      const mostFruitless = leastError < NEARLY_ACCURATE ? 1 : leastError < DOUBTFUL ? 2 : 3;
      if (fruitless >= mostFruitless || leastError < enoughFor(discretization)) break;
    }
    return best;
  }
}

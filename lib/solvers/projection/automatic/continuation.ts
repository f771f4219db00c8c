import { levenbergMarquardt } from '../../../numerics/roots/levenberg-marquardt';
import { newton } from '../../../numerics/roots/newton';
import { ComputationError } from '../../../support/errors';
import { startProgress } from '../../../support/notices';
import type { Solution } from '../../solution';
import type { Discretization } from '../discretization';
import type { ProjectionEquations } from '../equations';
import { fitGuess, type Guess, guessFrom } from './guess';
import type { Coefficients } from '../residual';
import { WeightedResiduals } from '../system';

const NEWTON = { maxIterations: 15, leastDamping: 1 / 64 };
/** Newton's tolerance for an answer, and for a step on the way to one. The coefficients have no units. */
export const FINE = 1e-12;
export const ROUGH = 1e-7;
/** Without a matrix each step is costly, so it gives up sooner. The last correction gains three digits more than this. */
const MATRIX_FREE_NEWTON = { maxIterations: 6, leastDamping: 1 / 2, tolerance: 1e-8 };
const FIRST_RISK = 1 / 8;
const LEAST_RISK_STEP = 1 / 256;
const MOST_RISK_STEPS = 60;

/** Finds coefficients on one basis after another, and counts the work. */
export class CoefficientSearch {
  /** Newton's iterations so far. */
  iterations = 0;
  /** Why the last attempt failed. */
  failure: Error | undefined;
  private readonly report = startProgress('Projection');

  /** `perturbation` gives the guess for continuation. */
  constructor(
    private readonly equations: ProjectionEquations,
    private readonly perturbation: () => Solution,
  ) {}

  /** Newton's method from a guess; undefined if it fails. */
  solve(discretization: Discretization, guess: Guess, tolerance: number, risk = 1): Coefficients | undefined {
    return this.improve(
      discretization,
      fitGuess(guess, discretization.basis, this.equations.functions.definitions.length),
      tolerance,
      risk,
    );
  }

  private improve(
    discretization: Discretization,
    coefficients: Coefficients,
    tolerance: number,
    risk: number,
  ): Coefficients | undefined {
    const stage = `${discretization.basis.size} basis functions${risk < 1 ? `, ${Math.round(100 * risk)}% of the risk` : ''}`;
    const onIteration = (_: number, residual: number): void =>
      this.report(`${stage}, residual ${residual.toExponential(0)}`);
    try {
      for (const block of this.equations.blocks) {
        const isMatrixFree = discretization.jacobianFor(block.functions.length) === 'matrix-free';
        const limits = isMatrixFree ? MATRIX_FREE_NEWTON : { ...NEWTON, tolerance };
        const system = new WeightedResiduals(this.equations, block, discretization, coefficients, risk);
        if (system.holdsAlready()) continue;
        const { root, iterations } =
          discretization.weighting === 'least-squares'
            ? levenbergMarquardt(system.atNodes(), system.unknowns())
            : newton(system, system.unknowns(), { ...limits, onIteration });
        system.setUnknowns(root);
        this.iterations += iterations;
        this.report(stage);
      }
      return coefficients;
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      this.failure = error;
      return undefined;
    }
  }

  /**
   * Grows the region and the shocks from nothing to their full size, predicting each solution from the last two and
   * halving the step after a failure. Undefined if the path cannot be followed to its end.
   */
  continue(discretization: Discretization, tolerance: number): Coefficients | undefined {
    const { equations } = this;
    // With no risk every function is at its steady state, which is zero.
    const flat: Coefficients = equations.functions.definitions.map(() => new Float64Array(discretization.basis.size));
    let last = { risk: 0, found: flat };
    let before = last;
    for (let step = FIRST_RISK, tries = 0; step >= LEAST_RISK_STEP && tries < MOST_RISK_STEPS; tries++) {
      const risk = Math.min(1, last.risk + step);
      const stretch = (risk - last.risk) / (last.risk - before.risk);
      const predicted = last.found.map((own, j) =>
        own.map((value, i) => value + stretch * (value - before.found[j][i])),
      );
      const found =
        last.risk > 0
          ? this.improve(discretization, predicted, risk < 1 ? ROUGH : tolerance, risk)
          : this.solve(discretization, guessFrom(this.perturbation(), equations, risk), ROUGH, risk);
      if (found && risk === 1) return found;
      step = (risk - last.risk) * (found ? 1.5 : 0.5);
      if (found) [before, last] = [last, { risk, found }];
    }
    this.failure = new ComputationError(
      `Continuation reached only ${Math.round(100 * last.risk)}% of the domain and the risk. ${this.failure?.message ?? ''}`,
    );
    return undefined;
  }
}

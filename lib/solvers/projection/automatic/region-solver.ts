import { TentAxis } from '../../../numerics/approximation/axes';
import type { Basis } from '../../../numerics/approximation/basis';
import { meanOf } from '../../../numerics/probability/sample';
import { ComputationError } from '../../../support/errors';
import { DOUBTFUL } from '../../check/check';
import type { TestStates } from '../../check/visits';
import type { ExpectationRule } from '../../expectation';
import { besideErrors, probesAmong } from '../../integration/adaptive-rule';
import type { Solution } from '../../solution';
import type { Coordinates } from '../coordinates';
import type { Discretization } from '../discretization';
import type { ProjectionEquations } from '../equations';
import { solveByNewton } from '../newton';
import type { Settings } from '../options';
import { ResidualFunction } from '../residual';
import { ProjectionSolution, type Readout, readoutOf, type Root } from '../solution';
import { rateOfDeparture } from '../time-iteration/horizon';
import { iterateInTime } from '../time-iteration/iterate';
import { Period } from '../time-iteration/period';
import { fitValues, type Guess, guessFrom, guessFromCoefficients, valuesOf } from './guess';
import type { ProjectionProblem } from './problem';
import { checkAffordable } from './size';

export type Solver = NonNullable<Settings['solver']>;

/** Tolerances for an answer, and for a step on the way to one. Knots leave errors far above their tolerance in any case. */
const TOLERANCES = {
  newton: { fine: 1e-12, rough: 1e-7 },
  'time-iteration': { fine: 1e-10, rough: 1e-6 },
  knots: { fine: 1e-7, rough: 1e-6 },
};
type Precision = 'fine' | 'rough';

/** Errors that are small enough on a basis of fewer than CHEAP functions, and on a larger one. */
const EXACT = 1e-12;
const ACCURATE = 1e-9;
export const CHEAP = 150;
/** Below this, one degree that brings no gain shows that rounding has taken over. */
const NEARLY_ACCURATE = 1e-6;
/** The rule of expectation is not refined to remove a residual below this. */
const SETTLED = ACCURATE / 10;
/** Two roots whose functions are this near on average are taken for the same equilibrium. */
const ALIKE = 0.05;

/** The error at which a still larger basis is not worth its cost. */
function enoughFor({ basis, isSparse }: Discretization): number {
  if (basis.size < CHEAP) return EXACT;
  return isSparse ? NEARLY_ACCURATE : ACCURATE;
}

/** Finds roots on one set of axes, going from coarse bases to fine ones. */
export class RegionSolver {
  readonly equations: ProjectionEquations;
  readonly readout: Readout;
  /** Why the last search failed. */
  failure: Error = new ComputationError('The work that it is allowed ran out.');
  /** Every root so far, from the coarsest. */
  private readonly roots: Root[] = [];

  /** `starts` are solutions to start from, in turn, when there is no coarser root. */
  constructor(
    private readonly problem: ProjectionProblem,
    coordinates: Coordinates,
    private readonly solver: Solver,
    private readonly starts: readonly (() => Solution | undefined)[],
    rule?: ExpectationRule,
  ) {
    this.equations = problem.equationsOn(coordinates, rule);
    this.readout = readoutOf(problem.space, problem.core, this.equations);
  }

  private get count(): number {
    return this.equations.functions.definitions.length;
  }

  solutionAt(root: Root): ProjectionSolution {
    return new ProjectionSolution(this.readout, root);
  }

  /** The root on one basis, from a coarser root if there is one. Undefined if none is found. */
  solve(discretization: Discretization, coarser?: Root, precision: Precision = 'fine'): Root | undefined {
    if (coarser) return this.solveFrom(guessFromCoefficients(coarser), discretization, precision);
    for (const start of this.starts) {
      const solution = start();
      const root = solution && this.solveFrom(guessFrom(solution, this.equations), discretization, precision);
      if (root) return root;
    }
    // In the last period of a finite horizon every function is at the origin, where it is zero.
    if (this.solver === 'time-iteration') return this.solveFrom((_, out) => out.fill(0), discretization, precision);
    return undefined;
  }

  private solveFrom(guess: Guess, discretization: Discretization, precision: Precision): Root | undefined {
    const { equations, count, solver } = this;
    const { name, basis } = discretization;
    const values = valuesOf(guess, basis, count);
    const hasKnots = basis.axes.every((axis) => axis instanceof TentAxis);
    const tolerance = TOLERANCES[solver !== 'newton' && hasKnots ? 'knots' : solver][precision];
    try {
      if (solver === 'newton') {
        const coefficients = solveByNewton(equations, discretization, fitValues(values, basis, count), tolerance);
        this.roots.push({ name, basis, coefficients, unknowns: basis.size * equations.size.functions });
      } else {
        const period = new Period(equations, basis);
        const coefficients = fitValues(iterateInTime(period, values, tolerance), basis, count);
        const { solveAt } = period;
        this.roots.push({ name: `${name} by time iteration`, basis, coefficients, unknowns: values.length, solveAt });
      }
      return this.roots.at(-1);
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      this.failure = error;
      return undefined;
    }
  }

  /**
   * The root again, under a finer rule of expectation if that would move the residuals at some of `states` by much
   * beside their own size.
   */
  settled(root: Root, discretization: Discretization, states: readonly Float64Array[]): Root {
    const { equations, readout } = this;
    const residuals = equations
      .blocks()
      .map((block) => new ResidualFunction(equations, block, root.basis, root.coefficients));
    const place = new Float64Array(root.basis.axes.length);
    const atProbes = (): number[] =>
      probesAmong(states, readout.space).flatMap((state) => {
        readout.toAxes(state, place);
        return residuals.flatMap((residual) => (residual.evaluate(place), [...residual.value]));
      });
    const finer = equations.rule.refine?.(atProbes, besideErrors(SETTLED)).changed && this.solve(discretization, root);
    return finer ? this.settled(finer, discretization, states) : root;
  }

  /** The root on the last of `refinements`. The others only lead up to it. */
  finest(refinements: readonly Discretization[]): Root | undefined {
    const last = refinements[refinements.length - 1];
    if (this.solver === 'newton') checkAffordable(last, this.equations.size);
    let coarser: Root | undefined;
    for (const discretization of this.problem.settings.start ? [] : refinements.slice(0, -1))
      coarser = this.solve(discretization, coarser, 'rough') ?? coarser;
    return (coarser && this.solve(last, coarser)) ?? this.solve(last);
  }

  /** The root with the least errors at `states`. The bases are tried for as long as they bring a gain. */
  best(bases: Iterable<Discretization>, states: TestStates): Root | undefined {
    const { judge, work } = this.problem;
    let best: Root | undefined;
    let leastError = Infinity;
    let fruitless = 0;
    let last = { spent: 0, size: 1 };
    for (const discretization of bases) {
      // The work grows at least with the square of the size. Only a poor answer is worth overrunning the budget for.
      const [before, { size }] = [work.spent, discretization.basis];
      if (last.spent * (size / last.size) ** 2 > work.left && (leastError < DOUBTFUL || work.left < 0)) break;
      checkAffordable(discretization, this.equations.size);
      const found = this.solve(discretization, best);
      const root = found && this.settled(found, discretization, states.typical);
      const error = root ? judge.at(this.solutionAt(root), states).largest : Infinity;
      last = { spent: work.spent - before, size };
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

  /** The rate at which long finite-horizon economies move away from a root, on its own basis. */
  rateAt(root: Root): number {
    const { basis } = root;
    return rateOfDeparture(new Period(this.equations, basis), valuesOf(guessFromCoefficients(root), basis, this.count));
  }

  /**
   * Whether long finite-horizon economies move away from a root. A polynomial can swing wildly outside its box, and so seem
   * to make them. So that must be found on every basis that has the root, and the coarsest usually clears it at once.
   */
  repels(root: Root): boolean {
    const on = (basis: Basis, one: Root): Float64Array => valuesOf(guessFromCoefficients(one), basis, this.count);
    const isAlike = (coarse: Root): boolean => {
      const ours = on(coarse.basis, root);
      const gaps = on(coarse.basis, coarse).map((value, i) => Math.abs(value - ours[i]) / Math.max(1, Math.abs(value)));
      return meanOf(gaps) < ALIKE;
    };
    return this.roots.every((one) => !isAlike(one) || this.rateAt(one) > 0);
  }
}

import { type Kink, kinksOf } from '../../model/kinks';
import { locate } from '../../model/point';
import type { StateSpace } from '../../model/state-space';
import { lazy } from '../../support/lazy';
import { DOUBTFUL, Judge, type SolutionCheck } from '../check/check';
import { testStates, type TestStates, TYPICAL_STATES } from '../check/visits';
import { expectationRule, type ExpectationRule, isChain } from '../expectation';
import { type Coordinates, parseCoordinates, principalAxes } from './coordinates';
import { axesOn, leastSquaresBases, risingBases } from './automatic/defaults';
import type { Discretization } from './discretization';
import { ProjectionEquations } from './equations';
import type { ErgodicSet } from './automatic/ergodic';
import { chooseFunctions, type UnknownFunctions } from './functions';
import { translation } from './automatic/guess';
import type { Settings } from './options';
import { refinementsOf } from './bases';
import { RegionSolver, type Root } from './automatic/region-solver';
import type { Core } from './unused-variables';
import { MOST_TENSOR_STATES } from './automatic/size';
import { type ProjectionSolution, readoutOf } from './solution';

/** A solution, and what the check found at the states that its own economy visits. */
export interface Candidate {
  readonly solution: ProjectionSolution;
  readonly weighting: Discretization['weighting'];
  readonly check: SolutionCheck;
  readonly states: TestStates;
}

/** The best candidate that was found, if any was, and why the last search that failed did so. */
export interface Outcome {
  readonly best?: Candidate;
  readonly failure?: Error;
}

/** In standard deviations. A narrower region is tried when the model cannot be solved on a wider one. */
const WIDTHS = [5, 4, 3, 2];
/** For few states, where a high degree is cheap: under high risk aversion, prices depend on states hardly ever seen. */
const WIDEST = 7;
/** A region is given up for a narrower one while its errors are above this, if the degree is the solver's to choose. */
export const ACCEPTABLE = 1e-6;

/** One model and one choice of settings, ready to be solved on any axes. */
export class ProjectionProblem {
  readonly judge: Judge;
  private readonly functions: UnknownFunctions;
  private readonly rule: ExpectationRule;

  constructor(
    private readonly space: StateSpace,
    private readonly core: Core,
    readonly ergodic: ErgodicSet,
    readonly settings: Settings,
  ) {
    const { approximate, expectation, points, method } = settings;
    this.functions = chooseFunctions(ergodic, approximate);
    this.rule = expectationRule(core.space, expectation, { frugal: method === 'smolyak' });
    this.judge = new Judge(space, { chain: isChain(expectation) ? expectation : undefined, points });
  }

  /** The same model under other settings. */
  with(settings: Settings): ProjectionProblem {
    return new ProjectionProblem(this.space, this.core, this.ergodic, settings);
  }

  /** Whether the solver chooses the degree, and so answers for the accuracy. */
  get choosesDegree(): boolean {
    const { axes, degree, method } = this.settings;
    return !axes && degree === undefined && method !== 'finite-elements';
  }

  solve(): Outcome {
    const { axes } = this.settings;
    if (!axes) return this.solveOnPrincipalAxes();
    const solver = this.solverOn(parseCoordinates(this.core.space, Object.keys(axes)));
    return this.outcomeOf(solver, solver.finest(refinementsOf(this.core.space, Object.entries(axes), this.settings)));
  }

  /** The kinks of the equations that are solved for. */
  get kinks(): Kink[] {
    const { model, layout } = this.core.space;
    return kinksOf(model.structure).filter(({ equation }) => layout.equations.includes(equation));
  }

  /** The widths to try, and the error at which a narrower one is no longer tried. */
  private searchPlan(): { widths: readonly number[]; goodEnough: number } {
    const { method, width } = this.settings;
    const { size } = this.core.space;
    if (width !== undefined) return { widths: [width], goodEnough: Infinity };
    // The errors at a kink hardly fall with the width, and finite elements are there to take over from polynomials.
    if (this.kinks.length > 0 && size <= MOST_TENSOR_STATES)
      return { widths: this.choosesDegree ? [WIDTHS[0]] : WIDTHS, goodEnough: Number.MAX_VALUE };
    if (!this.choosesDegree || method === 'smolyak') return { widths: WIDTHS, goodEnough: DOUBTFUL };
    return { widths: size <= 2 ? [WIDEST, ...WIDTHS] : WIDTHS, goodEnough: ACCEPTABLE };
  }

  private solveOnPrincipalAxes(): Outcome {
    const { ergodic, settings, choosesDegree } = this;
    const { method, points = [] } = settings;
    const { widths, goodEnough } = this.searchPlan();
    let outcome: Outcome = {};
    for (const reach of widths) {
      const region = principalAxes(ergodic, reach, points, method === 'smolyak');
      const solver = this.solverOn(region);
      const root = choosesDegree
        ? solver.best(risingBases(region, method, solver.equations.size), this.judge, this.expectedStates())
        : solver.finest(refinementsOf(ergodic.space, axesOn(region, method), settings));
      const { best: found, failure } = this.outcomeOf(solver, root);
      // A narrower region must earn its place, since the user may want the solution further out.
      const isBetter = found && !(outcome.best && outcome.best.check.largest <= 10 * found.check.largest);
      outcome = { best: isBetter ? found : outcome.best, failure: failure ?? outcome.failure };
      if (outcome.best && outcome.best.check.largest <= goodEnough) break;
    }
    return outcome;
  }

  /**
   * Least squares at the states that the economy is expected to visit, which asks nothing of the corners of a box. The
   * degree rises until the rule's own economy explodes. Errors that a higher degree does not reduce are those of a model
   * with no solution, so a fit counts only if it halves the typical error of the first.
   */
  solveOnErgodicSet(): Outcome {
    const solver = this.solverOn(principalAxes(this.ergodic, 1, []));
    const { size } = this.core.space;
    const asked = (this.settings.points ?? []).map((point) => locate(this.space, point));
    const placesFor = (count: number): Float64Array[] => {
      const { typical, tails } = this.expectedStates(Math.ceil(count / TYPICAL_STATES));
      return [...typical, ...tails, ...asked].map((state) => {
        const place = new Float64Array(size);
        solver.readout.toAxes(state, place);
        return place;
      });
    };
    const fits: Candidate[] = [];
    let root: Root | undefined;
    for (const discretization of leastSquaresBases(size, solver.equations.size, placesFor)) {
      root = solver.solve(discretization, root);
      const { best: fit } = this.outcomeOf(solver, root);
      const error = fit?.check.largest ?? Infinity;
      if (fit && error < Infinity) fits.push(fit);
      else root = undefined;
      if (error < ACCEPTABLE || (error === Infinity && fits.length > 0)) break;
    }
    const fault = ({ check }: Candidate): number => check.typical * check.largest;
    const sound = fits.filter(
      ({ check }) => check.largest <= DOUBTFUL && check.typical < Math.max(ACCEPTABLE, fits[0].check.typical / 2),
    );
    return { best: sound.sort((a, b) => fault(a) - fault(b))[0] };
  }

  /** The states that the perturbation expects the economy to visit. Every degree is measured on the same ones. */
  private expectedStates(multiple = 1): TestStates {
    const { typical, tails } = testStates(this.core.space, this.ergodic.sample(), multiple);
    const translate = translation(this.core.space, this.space);
    const whole = (own: Float64Array): Float64Array => {
      const state = new Float64Array(this.space.size);
      translate(own, state);
      return state;
    };
    return { typical: typical.map(whole), tails: tails.map(whole) };
  }

  private solverOn(coordinates: Coordinates): RegionSolver {
    const equations = new ProjectionEquations(this.core.space, this.functions, coordinates, this.rule);
    const costly = this.choosesDegree || this.settings.method === 'smolyak' ? undefined : this.defaultSolution;
    return new RegionSolver(equations, readoutOf(this.space, this.core, equations), this.ergodic, {
      given: this.settings.start,
      costly,
    });
  }

  private readonly defaultSolution: () => ProjectionSolution | undefined = lazy(
    () => this.with({ method: 'chebyshev' }).solve().best?.solution,
  );

  private outcomeOf(solver: RegionSolver, root: Root | undefined): Outcome {
    if (!root) return { failure: solver.search.failure };
    const { states, check } = this.judge.follow(solver.solutionAt(root));
    return {
      best: {
        solution: solver.solutionAt(root, check.largest),
        weighting: root.discretization.weighting,
        check,
        states,
      },
    };
  }
}

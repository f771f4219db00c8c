import { variable } from '../../../model/expression';
import { kinksOf } from '../../../model/kinks';
import type { StateSpace } from '../../../model/state-space';
import { maxAbs } from '../../../numerics/linear/dense';
import { ComputationError, InputError } from '../../../support/errors';
import { Judge, type SolutionCheck } from '../../check/check';
import { leastScalesOf } from '../../check/errors';
import { scalesOf } from '../../check/scales';
import type { TestStates } from '../../check/visits';
import { checkedExpectation, expectationRule, type ExpectationRule, isChain } from '../../expectation';
import { kinksIn } from '../../integration/switches';
import type { Solution } from '../../solution';
import type { Coordinates } from '../coordinates';
import { ProjectionEquations } from '../equations';
import { chooseFunctions, type UnknownFunctions } from '../functions';
import type { Settings } from '../options';
import type { ProjectionSolution } from '../solution';
import { type Core, coreOf } from '../unused-variables';
import { Work } from '../work';
import { ErgodicSet, transformOf } from './ergodic';
import { checkStates } from './size';

/** A solution, and what is known of its faults. */
export interface Candidate {
  readonly solution: ProjectionSolution;
  /** What the check found at the states that its own economy visits. */
  readonly check: SolutionCheck;
  readonly states: TestStates;
  /** How far it moved when it was solved on another domain. */
  readonly domainShift?: number;
  /** Whether long finite-horizon economies move away from it. */
  readonly repels?: boolean;
  /** The number of periods over which its errors add up, as in a present value: 1/(1 − q) for p = q (1 + p). */
  readonly horizon?: number;
  /** Whether it is a fit at scattered states, and has no box. */
  readonly isFit?: boolean;
}

/** An answer that moves by more than this with its domain is not settled. */
export const DOMAIN_MATTERS = 2e-3;

/** The relative difference between two solutions in the variable where it is largest, on average over some states. */
export function gapBetween(
  ours: Solution,
  theirs: Pick<Solution, 'evaluate'>,
  states: readonly Float64Array[],
): number {
  const [scales, least] = [scalesOf(ours.space), leastScalesOf(ours)];
  const [a, b] = [least.slice(), least.slice()];
  const gaps = new Float64Array(least.length);
  for (const state of states) {
    ours.evaluate(state, a);
    theirs.evaluate(state, b);
    a.forEach((value, i) => {
      const scale = scales[i].isLogarithm ? least[i] : Math.max(least[i], Math.abs(value));
      if (scale !== 0) gaps[i] += Math.abs(value - b[i]) / scale / states.length;
    });
  }
  return gaps.some(Number.isNaN) ? Infinity : maxAbs(gaps);
}

/** One model and one choice of settings, ready to be solved on any axes. */
export class ProjectionProblem {
  readonly core: Core;
  readonly settings: Settings;
  readonly judge: Judge;
  readonly work: Work = new Work();
  /** What a perturbation says of the model, or else why there is none. */
  readonly ergodic?: ErgodicSet;
  readonly noPerturbation?: Error;
  readonly hasKinks: boolean;
  private readonly functions: UnknownFunctions;

  constructor(
    readonly space: StateSpace,
    given: Settings,
  ) {
    this.core = coreOf(space, given);
    const own = this.core.space;
    checkStates(own, given);
    const expectation = checkedExpectation(own, given.expectation);
    this.settings = { ...given, expectation };
    this.hasKinks = kinksIn(own).length > 0;
    try {
      this.ergodic = new ErgodicSet(own);
    } catch (error) {
      // A unit root is refused, unless a constraint or a change of regime may be what holds the economy back.
      const mayBeHeld = error instanceof InputError && kinksOf(space.model.structure).length > 0;
      if (!(error instanceof ComputationError || mayBeHeld)) throw error;
      this.noPerturbation = error;
    }
    this.functions = chooseFunctions(
      own,
      (name) => transformOf(own, name, this.ergodic?.suitsLogs(variable(name))),
      given.approximate,
    );
    this.judge = new Judge(space, { chain: isChain(expectation) ? expectation : undefined, points: given.points });
  }

  /** Whether the solver chooses the degree, and so answers for the accuracy. */
  get choosesDegree(): boolean {
    const { axes, degree, method } = this.settings;
    return !axes && degree === undefined && method !== 'finite-elements';
  }

  /** The equations on some axes. Unless they are given a rule of expectation, they have a new one to refine. */
  equationsOn(coordinates: Coordinates, rule?: ExpectationRule): ProjectionEquations {
    const { expectation, method } = this.settings;
    rule ??= expectationRule(this.core.space, expectation, { solves: true, frugal: method === 'smolyak' });
    return new ProjectionEquations(this.core.space, this.functions, coordinates, rule, this.work);
  }

  candidateOf(solution: ProjectionSolution): Candidate {
    return { solution, ...this.judge.follow(solution) };
  }
}

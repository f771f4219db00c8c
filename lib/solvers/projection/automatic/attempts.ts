import { ComputationError } from '../../../support/errors';
import { DOUBTFUL, IMMATERIAL, percent } from '../../check/check';
import { isChain } from '../../expectation';
import type { Convergence } from '../../solution';
import { ACCEPTABLE, fitOnErgodicSet, solveOnBox, solveOnGivenAxes } from './boxes';
import { solveOnOwnGrid } from './grid';
import { type Candidate, DOMAIN_MATTERS, type ProjectionProblem } from './problem';
import { MOST_TENSOR_STATES } from './size';
import { describeShift, isDoubtful, RARE } from './verdict';

/** One way to solve a problem. It throws a ComputationError if it finds nothing. */
interface Attempt {
  readonly name: string;
  /** Whether it uses another method than the one that was asked for. */
  readonly isFallback?: boolean;
  solve(): Candidate;
}

/** The best candidate, if there is one, and how it was come by. */
export interface Outcome {
  best?: Candidate;
  /** The attempt that found it. */
  source?: Attempt;
  /** A root that was set aside because finite-horizon economies move away from it. */
  repelling?: Candidate;
  readonly candidates: Candidate[];
  readonly failures: Error[];
  readonly attempts: NonNullable<Convergence['attempts']>[number][];
}

/** Multiplications for each kind of attempt where the solver chooses the basis. A laptop takes a second or two for 10⁹. */
const BUDGET = { boxes: 3e9, timeIteration: 3e9, leastSquares: 1e9 };

/** In standard deviations. Under high risk aversion, prices depend on states that are hardly ever seen. */
const WIDTHS = [7, 5, 4, 3, 2];
/** With more states than this a high degree is dear, so the widest box is left out. */
const FEW_STATES = 2;

/** A number for how far a candidate may be off. A shift of the domain that does not matter may be only its own error. */
function faultOf(candidate: Candidate | undefined): number {
  const { check, domainShift = 0 } = candidate ?? {};
  return Math.max(check?.largest ?? Infinity, domainShift > DOMAIN_MATTERS ? domainShift : 0);
}

/** All that `project` tries, in order. Each attempt is made only if the outcome so far calls for it. */
function* attemptsAt(problem: ProjectionProblem, outcome: Outcome): Generator<Attempt> {
  const { settings, ergodic, work, choosesDegree, hasKinks } = problem;
  const { axes, method, solver, degree } = settings;
  const { size } = problem.core.space;
  const hasOwnGrid = solver !== 'newton' && size <= MOST_TENSOR_STATES;
  const ownGrid = { name: 'Time iteration on a grid of its own', solve: () => solveOnOwnGrid(problem) };

  // 1. The user's own axes: by Newton's method, and failing that by time iteration.
  if (axes) {
    if (solver !== 'time-iteration')
      yield { name: "Newton's method on the given axes", solve: () => solveOnGivenAxes(problem, 'newton') };
    if (outcome.best || solver === 'newton') return;
    if (!solver && hasOwnGrid && !isChain(settings.expectation)) {
      work.allow(BUDGET.timeIteration);
      const solve = (): Candidate => solveOnGivenAxes(problem, 'newton', ownGrid.solve().solution);
      yield { name: "Newton's method on the given axes, from time iteration", solve };
    }
    if (outcome.best || method === 'galerkin') return;
    work.allow(solver ? Infinity : BUDGET.timeIteration);
    yield { name: 'Time iteration on the given axes', solve: () => solveOnGivenAxes(problem, 'time-iteration') };
    return;
  }

  // 2. Boxes around a perturbation's ergodic set, narrower and narrower. At a kink a narrower one is no more accurate.
  const wantsGrid = solver === 'time-iteration' && degree === undefined && method !== 'smolyak';
  if (choosesDegree) work.allow(BUDGET.boxes);
  if (ergodic && !wantsGrid) {
    const isCheap = choosesDegree && method !== 'smolyak';
    const widths = WIDTHS.slice(isCheap && size <= FEW_STATES && !hasKinks ? 0 : 1);
    for (const width of settings.width === undefined ? widths : [settings.width]) {
      const name = `A box of ${width} standard deviations`;
      yield { name, solve: () => solveOnBox(problem, ergodic, width) };
      const { best } = outcome;
      if (best && best.check.outside > RARE && !best.check.explodes && settings.width === undefined && work.left > 0)
        yield {
          name: `${name} of its own simulation`,
          solve: () => solveOnBox(problem, ergodic, width, best.solution),
        };
      const isKinkedGrid = hasKinks && hasOwnGrid && degree === undefined;
      if (faultOf(outcome.best) <= (isCheap ? ACCEPTABLE : DOUBTFUL) || isKinkedGrid || work.left < 0) break;
    }
  }

  // 3. Time iteration, which follows kinks and needs no perturbation.
  const boxes = outcome.candidates.length;
  const fallsShort = (): boolean => !outcome.best || isDoubtful(outcome.best, problem);
  const isWorthTrying = (): boolean => {
    if (!outcome.best) return true;
    if (hasKinks) return choosesDegree ? faultOf(outcome.best) > ACCEPTABLE : fallsShort();
    return size <= FEW_STATES && fallsShort();
  };
  if (hasOwnGrid && degree === undefined && isWorthTrying()) {
    work.allow(BUDGET.timeIteration);
    yield { ...ownGrid, isFallback: !solver };
  }

  if (hasOwnGrid && ergodic && degree !== undefined && !outcome.best && !solver) {
    work.allow(BUDGET.timeIteration);
    const solve = (): Candidate => solveOnBox(problem, ergodic, settings.width ?? WIDTHS[2], ownGrid.solve().solution);
    yield { name: "Newton's method at the given degree, from time iteration", solve };
  }

  // 4. Some models have no solution in the corners of any box that holds their ergodic set, as when inflation feeds on itself.
  // A fit sees only the states that are visited, so it is no remedy where others have been found to matter.
  const onGrid = outcome.candidates.slice(boxes);
  const mayFit =
    onGrid.every(({ domainShift = 0 }) => domainShift <= DOMAIN_MATTERS) && (outcome.best || !outcome.repelling);
  if (ergodic && choosesDegree && solver !== 'time-iteration' && mayFit && fallsShort()) {
    work.allow(BUDGET.leastSquares);
    yield {
      name: 'Least squares on the ergodic set',
      isFallback: true,
      solve: () => fitOnErgodicSet(problem, ergodic),
    };
  }
}

function describe({ solution, check, domainShift, repels }: Candidate): string {
  if (repels) return `${solution.method} has a root that finite-horizon economies move away from.`;
  const shift = domainShift === undefined ? '' : `, and ${describeShift(domainShift)}`;
  const errors =
    check.largest < Infinity ? `has errors of up to ${percent(check.largest)}` : 'explodes or is undefined';
  return `${solution.method} ${errors}${shift}.`;
}

/** Makes the attempts, and keeps the best answer. */
export function makeAttempts(problem: ProjectionProblem): Outcome {
  const outcome: Outcome = { candidates: [], failures: [], attempts: [] };
  for (const attempt of attemptsAt(problem, outcome)) {
    try {
      const found = attempt.solve();
      outcome.attempts.push({ attempt: attempt.name, outcome: describe(found) });
      outcome.candidates.push(found);
      const { best } = outcome;
      // A narrower box must earn its place, since the user may want the solution further out.
      const holdsMore = best && best.check.outside > RARE && found.check.outside < best.check.outside;
      const margin = holdsMore ? 0.1 : attempt.isFallback ? 1 : 10;
      const isEnough = holdsMore && faultOf(found) < IMMATERIAL;
      if (found.repels && problem.choosesDegree) outcome.repelling = found;
      else if (!best || isEnough || margin * faultOf(found) < faultOf(best))
        Object.assign(outcome, { best: found, source: attempt });
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
      outcome.attempts.push({ attempt: attempt.name, outcome: error.message });
      outcome.failures.push(error);
    }
  }
  return outcome;
}

import { locate } from '../../../model/point';
import { ComputationError } from '../../../support/errors';
import { DOUBTFUL, IMMATERIAL } from '../../check/check';
import { testStates, type TestStates, TYPICAL_STATES, visit } from '../../check/visits';
import type { Solution } from '../../solution';
import { refinementsOf } from '../bases';
import { parseCoordinates, principalAxes, type Region } from '../coordinates';
import type { Discretization } from '../discretization';
import type { Root } from '../solution';
import { axesOn, leastSquaresBases, risingBases } from './defaults';
import type { ErgodicSet } from './ergodic';
import { translation } from './guess';
import { type Candidate, DOMAIN_MATTERS, gapBetween, type ProjectionProblem } from './problem';
import { CHEAP, RegionSolver, type Solver } from './region-solver';

/** An answer whose errors are below this needs no better. */
export const ACCEPTABLE = 1e-6;
/** An answer is confirmed on a box that is this many times as wide. */
const WIDER = 1.4;
/** Another root of the equations lies further than this from the perturbation. */
const NEAR = 0.2;

/** Where Newton's method starts: from the user's solution or `other`, and then from perturbations. */
function startsOf(
  { settings, ergodic }: ProjectionProblem,
  solver: Solver,
  other?: Solution,
): (() => Solution | undefined)[] {
  const perturbations = solver === 'newton' ? [2, 3, 1].map((order) => () => ergodic?.guess(order)) : [];
  return [() => other ?? settings.start, ...perturbations];
}

/** The states that the perturbation expects the economy to visit. Every degree is measured on the same ones. */
function expectedStates(
  { core, space }: ProjectionProblem,
  visits: ReturnType<typeof visit>,
  multiple = 1,
): TestStates {
  const { typical, tails } = testStates(core.space, visits, multiple);
  const translate = translation(core.space, space);
  const whole = (own: Float64Array): Float64Array => {
    const state = new Float64Array(space.size);
    translate(own, state);
    return state;
  };
  return { typical: typical.map(whole), tails: tails.map(whole) };
}

/** The candidate on the last of some bases that the user's options have fixed. */
function onFixedBasis(problem: ProjectionProblem, solver: RegionSolver, bases: readonly Discretization[]): Candidate {
  const found = solver.finest(bases);
  if (!found) throw solver.failure;
  const first = problem.candidateOf(solver.solutionAt(found));
  const root = solver.settled(found, bases[bases.length - 1], first.states.typical);
  return root === found ? first : problem.candidateOf(solver.solutionAt(root));
}

/**
 * Whether finite-horizon economies move away from a candidate. On a sparse or a fixed basis, time iteration can be
 * unstable through the basis's own fault, so there a root near the perturbation is taken to be its equilibrium.
 */
function isRepelling(problem: ProjectionProblem, solver: RegionSolver, { solution, states }: Candidate): boolean {
  const { ergodic, settings, choosesDegree } = problem;
  const mayMislead = !choosesDegree || settings.method === 'smolyak';
  if (mayMislead && ergodic && isNear(solution, ergodic.guess(2), states.typical)) return false;
  return solver.repels(solution.root);
}

/** Whether a solution is near a perturbation, whose states may be others. */
function isNear(solution: Solution, local: Solution, states: readonly Float64Array[]): boolean {
  const translate = translation(solution.space, local.space);
  const theirs = new Float64Array(local.space.size);
  const evaluate: Solution['evaluate'] = (state, out) => (translate(state, theirs), local.evaluate(theirs, out));
  return gapBetween(solution, { evaluate }, states) < NEAR;
}

/** Solves on the user's own axes. */
export function solveOnGivenAxes(problem: ProjectionProblem, method: Solver, start?: Solution): Candidate {
  const { core, settings } = problem;
  const axes = Object.entries(settings.axes ?? {});
  const coordinates = parseCoordinates(core.space, Object.keys(settings.axes ?? {}));
  const solver = new RegionSolver(problem, coordinates, method, startsOf(problem, method, start));
  const candidate = onFixedBasis(problem, solver, refinementsOf(core.space, axes, settings));
  return { ...candidate, repels: settings.verify !== false && isRepelling(problem, solver, candidate) };
}

/**
 * Solves on a box along the principal axes of the ergodic set, which reaches `width` standard deviations. The set is
 * that of an `earlier` solution, which is then the first guess too, or else that of a perturbation.
 */
export function solveOnBox(
  problem: ProjectionProblem,
  ergodic: ErgodicSet,
  width: number,
  earlier?: Solution,
): Candidate {
  const { settings, choosesDegree, work } = problem;
  const { method, points, solver: chosen = 'newton' } = settings;
  const visits = earlier ? visit(earlier, { space: ergodic.space }) : ergodic.sample();
  if (visits.failures.length > 0 && earlier) throw new ComputationError('The earlier solution explodes.');
  const boxOf = (reach: number): Region =>
    principalAxes(ergodic, reach, { points, visits, aligned: method === 'smolyak' });
  const starts = startsOf(problem, chosen, earlier);
  const region = boxOf(width);
  const solver = new RegionSolver(problem, region, chosen, starts);
  const basesOn = (box: Region): Iterable<Discretization> =>
    choosesDegree
      ? risingBases(box, method, solver.equations.size)
      : refinementsOf(ergodic.space, axesOn(box, method), settings);

  const solve = (): Candidate => {
    if (!choosesDegree) return onFixedBasis(problem, solver, [...basesOn(region)]);
    const root = solver.best(basesOn(region), expectedStates(problem, visits));
    if (!root) throw solver.failure;
    return problem.candidateOf(solver.solutionAt(root));
  };
  const candidate = solve();
  const { solution, states, check } = candidate;
  if (settings.verify === false) return candidate;
  if (isRepelling(problem, solver, candidate)) return { ...candidate, repels: true };
  if (settings.width !== undefined || check.typical > DOUBTFUL || work.left < 0) return candidate;

  // On another box the degree rises only until the two answers agree.
  const shiftOn = (box: Region): number => {
    const other = new RegionSolver(problem, box, chosen, starts, solver.equations.rule);
    const { size } = solution.root.basis;
    let [root, least] = [undefined as Root | undefined, Infinity];
    for (const discretization of basesOn(box)) {
      root = other.solve(discretization, root, 'rough') ?? root;
      if (root) least = Math.min(least, gapBetween(solution, other.solutionAt(root), states.typical));
      if (least < IMMATERIAL || discretization.basis.size >= Math.max(size, Math.min(2 * size, CHEAP))) break;
    }
    // A basis that is coarser than the answer's can agree with it, but cannot refute it.
    return root && (least < DOMAIN_MATTERS || root.basis.size >= size) ? least : Infinity;
  };
  // A model may have no solution on a wider box. A narrower one shows as well whether the edges matter.
  const wider = shiftOn(boxOf(width * WIDER));
  const shift = wider < DOMAIN_MATTERS ? wider : Math.min(wider, shiftOn(boxOf(width / WIDER)));
  return { ...candidate, domainShift: Number.isFinite(shift) ? shift : undefined };
}

/**
 * Least squares at the states that the economy is expected to visit, which asks nothing of the corners of a box. The
 * degree rises until the rule's own economy explodes. Errors that a higher degree does not reduce are those of a model
 * with no solution, so a fit counts only if it halves the typical error of the first.
 */
export function fitOnErgodicSet(problem: ProjectionProblem, ergodic: ErgodicSet): Candidate {
  const solver = new RegionSolver(problem, principalAxes(ergodic, 1), 'newton', startsOf(problem, 'newton'));
  const { size } = ergodic.space;
  const asked = (problem.settings.points ?? []).map((point) => locate(problem.space, point));
  const placesFor = (count: number): Float64Array[] => {
    const { typical, tails } = expectedStates(problem, ergodic.sample(), Math.ceil(count / TYPICAL_STATES));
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
    const fit = root && problem.candidateOf(solver.solutionAt(root));
    const error = fit?.check.largest ?? Infinity;
    if (fit && error < Infinity) fits.push(fit);
    else root = undefined;
    if (error < ACCEPTABLE || (error === Infinity && fits.length > 0) || problem.work.left < 0) break;
  }
  const fault = ({ check }: Candidate): number => check.typical * check.largest;
  const [best] = fits
    .filter(({ check }) => check.largest <= DOUBTFUL && check.typical < Math.max(ACCEPTABLE, fits[0].check.typical / 2))
    .sort((a, b) => fault(a) - fault(b));
  if (!best) throw new ComputationError('No degree fits the equations well.');
  return { ...best, isFit: true, repels: solver.repels(best.solution.root) };
}

import { ComputationError } from '../../../support/errors';
import { warn } from '../../../support/notices';
import { describeFault, DOUBTFUL, percent } from '../../check/check';
import { scalesOf, shockDeviations } from '../../check/scales';
import { fluctuationsOf } from '../../fluctuations';
import type { ErgodicSet } from './ergodic';
import type { Candidate, Outcome, ProjectionProblem } from '../problem';
import type { ProjectionSolution } from '../solution';

/** A root whose typical error is above this is no solution at all. */
const SPURIOUS = 0.1;
/** An error below this is too small to matter, even if a perturbation's is smaller still. */
const IMMATERIAL = 1e-4;
/** Shocks have no bounds, so every box is left now and then: in up to this share of the periods. */
const RARE = 1e-3;

/** If a positive variable's standard deviation is above its level, a sentence that blames the shocks. */
function largeShocks({ space, positive }: ErgodicSet): string | undefined {
  const { model } = space;
  const { deviations } = fluctuationsOf(space);
  const scales = scalesOf(space);
  const own = [...space.layout.unknowns, ...space.layout.processes.map(({ name }) => model.structure.indexOf(name))];
  const [widest] = own
    .filter((i) => i < model.variables.length && (scales[i].isLogarithm || positive.includes(model.variables[i])))
    .map((i) => ({
      name: model.variables[i],
      share: deviations[i] / (scales[i].isLogarithm ? scales[i].size : Math.abs(space.origin[i])),
    }))
    .sort((a, b) => b.share - a.share);
  if (!(widest?.share >= 1)) return undefined;
  const sizes = model.shocks.flatMap((name, i) => {
    const deviation = shockDeviations(model)[i];
    return deviation > 0
      ? [`${name} has a standard deviation of ${Number(deviation.toPrecision(3))} (${percent(deviation)})`]
      : [];
  });
  return (
    `The shocks are very large: ${sizes.join(', ')}, so that to first order the standard deviation of ${widest.name} is ` +
    `${percent(widest.share)}. A global solution depends on their true size. If 1 was only a normalisation, give that size.`
  );
}

/** What a user must be told of a candidate, each as the end of a sentence that starts with its method. */
export function complaintsOf(
  { weighting, check, states }: Candidate,
  { judge, ergodic, settings }: ProjectionProblem,
): string[] {
  const complaints: string[] = [];
  if (check.largest > DOUBTFUL) complaints.push('is inaccurate');
  const theirs = check.largest > IMMATERIAL ? judge.at(ergodic.guess(2), states).largest : Infinity;
  if (theirs < check.largest)
    complaints.push(
      `is worse than the second-order perturbation that it started from, whose errors reach ${percent(theirs)}`,
    );
  const isOwnBox = !settings.axes && settings.width === undefined && weighting !== 'least-squares';
  if (isOwnBox && check.outside > RARE) complaints.push('has a domain that does not hold all of the ergodic set');
  return complaints;
}

/** The solution of an outcome, after whatever warning it deserves. If it is no solution, an error that says why. */
export function acceptedSolution({ best, failure }: Outcome, problem: ProjectionProblem): ProjectionSolution {
  const { method, verify } = problem.settings;
  const advice = (otherwise: string): string => largeShocks(problem.ergodic) ?? otherwise;
  const remedy = 'Try a narrower domain, one that follows the ergodic set, or smaller shocks.';
  if (!best) throw new ComputationError(`The ${method} solver did not converge. ${failure?.message} ${advice(remedy)}`);
  const { solution, check } = best;
  if (verify === false) return solution;
  if (check.typical > SPURIOUS) {
    throw new ComputationError(
      `${solution.method} holds at its nodes but is no solution between them: its typical error is ` +
        `${percent(check.typical)}, and ${describeFault(check)}. ${advice(remedy)}`,
    );
  }
  if (problem.choosesDegree && check.typical > DOUBTFUL) {
    throw new ComputationError(
      `The ${method} solver did not converge: no degree brought its errors below 1%. At best, ${describeFault(check)}. ${advice(remedy)}`,
    );
  }
  const complaints = complaintsOf(best, problem);
  if (complaints.length > 0) {
    const next = advice(`Try a larger basis${check.outside > RARE ? ' or a wider domain' : ''}.`);
    warn(`${solution.method} ${complaints.join(', and ')}: ${describeFault(check)}. ${next}`);
  }
  return solution;
}

import type { StateSpace } from '../../../model/state-space';
import { ComputationError } from '../../../support/errors';
import { warn } from '../../../support/notices';
import { describeFault, DOUBTFUL, IMMATERIAL, percent, warnIfUnsettled } from '../../check/check';
import { scalesOf, shockDeviations } from '../../check/scales';
import { fluctuationsOf } from '../../fluctuations';
import type { ProjectionSolution } from '../solution';
import { DivergenceError } from '../time-iteration/iterate';
import type { Outcome } from './attempts';
import { isPositive } from './ergodic';
import { type Candidate, DOMAIN_MATTERS, type ProjectionProblem } from './problem';

/** A root whose typical error is above this is no solution at all. */
const SPURIOUS = 0.1;
/** Shocks have no bounds, so every box is left now and then: in up to this share of the periods. */
export const RARE = 1e-3;

/** If a positive variable's standard deviation is above its level, a sentence that blames the shocks. */
function largeShocks(space: StateSpace): string | undefined {
  const { model } = space;
  const { deviations } = fluctuationsOf(space);
  const scales = scalesOf(space);
  const own = [...space.layout.unknowns, ...space.layout.processes.map(({ name }) => model.structure.indexOf(name))];
  const [widest] = own
    .filter((i) => i < model.variables.length && (scales[i].isLogarithm || isPositive(space, model.variables[i])))
    .map((i) => ({
      name: model.variables[i],
      share: deviations[i] / (scales[i].isLogarithm ? Math.max(1, scales[i].size) : Math.abs(space.origin[i])),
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

/** What a user must be told of a candidate's errors, each as the end of a sentence that starts with its method. */
function inaccuraciesOf(
  { check, states, isFit }: Candidate,
  { judge, ergodic, settings }: ProjectionProblem,
): string[] {
  const complaints: string[] = [];
  if (check.largest > DOUBTFUL) complaints.push('is inaccurate');
  const theirs = ergodic && check.largest > IMMATERIAL ? judge.at(ergodic.guess(2), states).largest : Infinity;
  if (theirs < check.largest)
    complaints.push(`is worse than the second-order perturbation, whose errors reach ${percent(theirs)}`);
  const isOwnBox = !settings.axes && settings.width === undefined && !isFit;
  if (isOwnBox && check.outside > RARE) complaints.push('has a domain that does not hold all of the ergodic set');
  return complaints;
}

export function describeShift(shift: number): string {
  if (shift === Infinity) return 'is not found again on a wider domain';
  return `moves by ${shift > 1 ? 'more than 100%' : percent(shift)} on another domain`;
}

/** If a candidate depends on where its domain ends, a sentence that says so. A fixed degree moves a little with any box. */
function doubtOfDomain(
  { solution, domainShift = 0 }: Candidate,
  { choosesDegree }: ProjectionProblem,
): string | undefined {
  if (domainShift <= (choosesDegree ? DOMAIN_MATTERS : DOUBTFUL)) return undefined;
  return (
    `${solution.method} depends on where its domain ends: the answer ${describeShift(domainShift)}. ` +
    'States that the economy hardly ever visits matter to it, as they do to prices under habits or high risk aversion.'
  );
}

/** An error that is made in every period is discounted like a dividend, so a long horizon makes much of a small one. */
function warnIfErrorsAddUp({ solution, check, horizon = 0 }: Candidate): void {
  const total = check.typical * horizon;
  if (!(total > DOUBTFUL)) return;
  warn(
    `${solution.method} may be off by ${percent(total)} or more: its typical error of ${percent(check.typical)} adds up ` +
      `over about ${Number(horizon.toPrecision(2))} periods, since the future is hardly discounted. ` +
      'A price or a value may be infinite, or nearly so.',
  );
}

/** Whether a candidate would get a warning. */
export function isDoubtful(candidate: Candidate, problem: ProjectionProblem): boolean {
  return doubtOfDomain(candidate, problem) !== undefined || inaccuraciesOf(candidate, problem).length > 0;
}

const NO_LIMIT =
  'Economies with longer and longer horizons do not approach it, so it is no equilibrium: a price or a value may be infinite.';

/** Why no attempt gave an answer. */
function causeOf({ repelling, failures }: Outcome): string {
  if (repelling) return `${repelling.solution.method} has a root, which is not returned. ${NO_LIMIT}`;
  const divergence = failures.find((failure) => failure instanceof DivergenceError);
  if (divergence) return `${divergence.message} The model may have no equilibrium: a price or a value may be infinite.`;
  return [...new Set(failures.map(({ message }) => message)), REMEDY].join(' ');
}

const REMEDY = 'Try a narrower domain, one that follows the ergodic set, or smaller shocks.';

/** The solution of an outcome, after whatever warning it deserves. If it is no solution, an error that says why. */
export function acceptedSolution(outcome: Outcome, problem: ProjectionProblem): ProjectionSolution {
  const { best, source, attempts } = outcome;
  const { method, solver, verify } = problem.settings;
  const { noPerturbation } = problem;
  const shocks = (): string | undefined => largeShocks(problem.core.space);
  const refusal = (cause: string): Error => {
    const local = noPerturbation && `There is no perturbation either. ${noPerturbation.message}`;
    const sentences = [`The ${solver ?? method} solver did not converge.`, cause, local ?? shocks()];
    return new ComputationError(sentences.filter(Boolean).join(' '));
  };
  if (!best) throw refusal(causeOf(outcome));
  const { solution, check, states, domainShift } = best;
  const { iterations } = problem.work;
  const fellBack = Boolean(source?.isFallback);
  Object.assign(solution.convergence, { iterations, residual: check.largest, attempts, fellBack, domainShift });
  if (verify === false) return solution;

  if (check.explodes && (noPerturbation || check.typical === Infinity))
    throw refusal(`${solution.method} is no solution: ${describeFault(check)}.`);
  const domain = doubtOfDomain(best, problem);
  if (check.typical > (problem.choosesDegree ? DOUBTFUL : SPURIOUS)) {
    const diverges = outcome.repelling || outcome.failures.some((failure) => failure instanceof DivergenceError);
    throw refusal(
      `${solution.method} holds at its nodes but is no solution between them: its typical error is ` +
        `${percent(check.typical)}, and ${describeFault(check)}. ${diverges ? causeOf(outcome) : (domain ?? REMEDY)}`,
    );
  }
  const movesFar = domainShift !== undefined && domainShift > SPURIOUS && domainShift < Infinity;
  if (domain && problem.choosesDegree && (movesFar || outcome.repelling)) throw refusal(domain);

  if (best.repels) warn(`${solution.method} solves the equations. ${NO_LIMIT}`);
  if (domain) warn(domain);
  warnIfErrorsAddUp(best);
  warnIfUnsettled(solution, check.unsettled);
  if (best.isFit) {
    warn(
      `No accurate solution was found on a whole box, so the model was solved by least squares at the states that it ` +
        `visits. The largest error there is ${percent(check.largest)}. Further out, the model may have no solution.`,
    );
  }
  const complaints = inaccuraciesOf(best, problem);
  if (complaints.length > 0) {
    const unsolved = [...states.typical, ...states.tails].find((state) => !solution.solves(state));
    const advice = unsolved
      ? `The equations have no solution at ${problem.space.describe(unsolved)}, so the model may lack a constraint.`
      : (shocks() ?? `Try a larger basis${check.outside > RARE ? ' or a wider domain' : ''}.`);
    warn(`${solution.method} ${complaints.join(', and ')}: ${describeFault(check)}. ${advice}`);
  }
  return solution;
}

import { warn } from '../../../support/notices';
import { listNames } from '../../../support/spelling';
import { percent } from '../../check/check';
import { ACCEPTABLE, type Outcome, type ProjectionProblem } from '../problem';
import { MOST_TENSOR_STATES } from './size';
import { complaintsOf } from './verdict';

const errorOf = ({ best }: Outcome): number => best?.check.largest ?? Infinity;

/** Polynomials converge slowly at a kink, and finite elements follow it. */
function tryElements(problem: ProjectionProblem, outcome: Outcome): Outcome {
  const { kinks } = problem;
  const { size } = problem.ergodic.space;
  if (kinks.length === 0 || size > MOST_TENSOR_STATES || errorOf(outcome) <= ACCEPTABLE) return outcome;
  const elements = problem.with({ ...problem.settings, method: 'finite-elements' }).solve();
  if (!(errorOf(elements) < errorOf(outcome))) return outcome;
  const named = listNames(kinks.map(({ description }) => description));
  warn(`Polynomials cannot follow the kink of ${named}, so the model was solved by finite elements.`);
  return elements;
}

/** Some models have no solution in the corners of any box that holds their ergodic set, as when inflation feeds on itself. */
function tryErgodicSet(problem: ProjectionProblem, outcome: Outcome): Outcome {
  if (outcome.best && complaintsOf(outcome.best, problem).length === 0) return outcome;
  const fitted = problem.solveOnErgodicSet();
  if (!(errorOf(fitted) < errorOf(outcome))) return outcome;
  warn(
    `No accurate solution was found on a whole box, so the model was solved by least squares at the states that it ` +
      `visits. The largest error there is ${percent(errorOf(fitted))}. Further out, the model may have no solution.`,
  );
  return fitted;
}

/** The outcome, or if the solver chose the polynomials and they fell short, that of another basis or weighting. */
export function withFallbacks(problem: ProjectionProblem, outcome: Outcome): Outcome {
  if (!problem.choosesDegree) return outcome;
  const elements = tryElements(problem, outcome);
  return elements === outcome ? tryErgodicSet(problem, outcome) : elements;
}

import type { StateSpace } from '../../model/state-space';
import type { MarkovChain } from '../../numerics/probability/markov';
import { warn } from '../../support/notices';
import { DOUBTFUL, Judge, percent, type SolutionCheck, warnIfInaccurate } from '../check/check';
import { type TestStates, testStates, visit, type Visits } from '../check/visits';
import { depletionOf } from './boundaries/spending-rate';
import type { ValueIterationOptions } from './options';
import type { ValueIterationSolution } from './solution';

/** A rule on a grid is as good in the tails as in the middle, so the simulation is this share of the usual length. */
const PATH_LENGTH = 0.4;
/** A state that runs out is judged at these shares of the domain from where it does. */
const SHARES_LEFT = [0.01, 0.02, 0.05, 0.1, 0.2, 0.35, 0.5];
/** It is said when the part of its path that the grid cannot follow has more weight than this. */
const DOUBTFUL_WEIGHT = 2e-3;

/** The check can follow a chain only if one shock drives one process. */
function canFollowChain({ model, layout }: StateSpace): boolean {
  return model.shocks.length === 1 && layout.processes.length === 1;
}

/** The states at which to judge a rule, and what became of the path that found them. */
function statesToJudge(
  solution: ValueIterationSolution,
  chain?: MarkovChain,
): TestStates & Pick<Visits, 'outside' | 'failures'> {
  const { space, policy, runsOut } = solution;
  const { exhaustion } = policy.stage;
  if (runsOut && exhaustion) {
    const width = exhaustion.inwards * (policy.highest - policy.lowest);
    const typical = SHARES_LEFT.map((share) => space.steady().with(0, exhaustion.at + share * width));
    return { typical, tails: [], outside: 0, failures: [] };
  }
  const visits = visit(solution, { chain, stretch: PATH_LENGTH });
  const { typical, tails } = testStates(space, visits);
  const { outside, failures } = visits;
  // A state that never moves is displaced for the test, perhaps past a limit that the economy itself respects.
  const isFair = (state: Float64Array): boolean => outside > 0 || policy.covers(state);
  return { typical: typical.filter(isFair), tails: tails.filter(isFair), outside, failures };
}

/** What is wrong with the domain for an economy that visits these states, if anything. */
function faultOfDomain(
  { space, policy }: ValueIterationSolution,
  visited: readonly Float64Array[],
): string | undefined {
  const { lowest, highest } = policy;
  const domain = `the domain [${[lowest, highest].map((k) => Number(k.toPrecision(6))).join(', ')}]`;
  const held = visited.find((state) => policy.isHeldByDomain(state));
  if (held)
    return `An end of ${domain} holds the economy back at ${space.describe(held)}. Widen it, or if that end is a true limit, state it in "bounds".`;
  const beyond = visited.find((state) => !policy.covers(state.subarray(0, 1)));
  return beyond && `The economy leaves ${domain}, as at ${space.describe(beyond)}. Widen it.`;
}

/** What is wrong with the nodes for a state that runs out, if anything. Its rule can be far worse than its Euler errors. */
function faultOfNodes(solution: ValueIterationSolution, { typical }: SolutionCheck): string | undefined {
  const depletion = depletionOf(solution);
  if (!depletion) return undefined;
  const { spent, weightBelowGrid } = depletion;
  const [name] = solution.space.names;
  if (weightBelowGrid > DOUBTFUL_WEIGHT)
    return `${name} shrinks past the first node so soon that the rule may be off by ${percent(weightBelowGrid)}. Use log spacing and more nodes.`;
  if (typical > DOUBTFUL || typical / spent <= DOUBTFUL) return undefined;
  return `The errors of the periods in which ${name} runs out add up to about ${percent(typical / spent)}. Use more nodes.`;
}

/** Warns if the rule breaks the model's equations, or if the grid does not hold the economy. */
export function verify(solution: ValueIterationSolution, options: ValueIterationOptions): void {
  const { space, policy, method } = solution;
  const chain = options.chain && canFollowChain(space) ? policy.stage.chain : undefined;
  const states = statesToJudge(solution, chain);
  const [failure] = states.failures;
  const check: SolutionCheck = {
    ...new Judge(space, { chain }).at(solution, states),
    ...(failure && { largest: Infinity, state: space.describe(failure) }),
    outside: states.outside,
    explodes: failure !== undefined,
  };
  const fault = faultOfDomain(solution, [...states.tails, ...states.typical]) ?? faultOfNodes(solution, check);
  const advice = "Check that the Bellman problem states the model's economy. If it does, use a finer grid.";
  if (!warnIfInaccurate(solution, check, fault ?? advice) && fault) warn(`${method}: ${fault}`);
}

export { growthBellman, recursiveGrowthBellman } from '../economies/growth-bellman';
export { type MarkovChain, rouwenhorst, stationaryDistribution, tauchen } from '../numerics/markov';
export { type Aggregator, epsteinZin, expectedUtility } from '../solvers/value-iteration/aggregators';
export type { ValueIterationOptions } from '../solvers/value-iteration/options';
export type { BellmanProblem } from '../solvers/value-iteration/problem';
export { valueIteration } from '../solvers/value-iteration/value-iteration';

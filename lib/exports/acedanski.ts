export { aggregate, type Aggregation } from '../analysis/aggregate';
export { controlledStatistics } from '../analysis/control-variates';
export { type LognormalOptions, lognormalPrices, type LognormalSolution } from '../solvers/lognormal/lognormal';

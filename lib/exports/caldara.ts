export { type ExpectationOptions, expectedValues, type StateGrid } from '../analysis/expected-values';
export { timeShares } from '../analysis/time-shares';
export { recursiveGrowthPlanner } from '../economies/recursive-growth';
export { amend, type Amendment } from '../model/amend';
export { perturbAround, type PerturbAroundOptions } from '../solvers/perturbation/around';

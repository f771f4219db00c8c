export {
  type FourMoments,
  type PopulationMoments,
  populationMoments,
  type PopulationOptions,
} from '../analysis/population-moments';
export { burnside } from '../economies/burnside';
export { burnsideExact, type BurnsideSolution } from '../economies/burnside-exact';
export { lucasTree, lucasTreeOfOrder } from '../economies/lucas-tree';
export { lucasTreeExact } from '../economies/lucas-tree-exact';
export { lucasTreePath } from '../economies/lucas-tree-methods';
export { extendedPath, type ExtendedPathRun, type ExtendedPathSolution } from '../solvers/extended-path/extended-path';
export type { ExtendedPathOptions } from '../solvers/extended-path/options';
export type { PolynomialSolution } from '../solvers/polynomial-solution';
export { stochasticTaylor, type StochasticTaylorOptions } from '../solvers/stochastic-taylor';

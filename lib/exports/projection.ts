export { type EulerErrorOptions, type EulerErrors, eulerErrors } from '../analysis/euler-errors';
export type { AxisOptions, ProjectionOptions } from '../solvers/projection/options';
export { project } from '../solvers/projection/project';
export type { ProjectionSolution } from '../solvers/projection/solution';
export type { AccuracyOptions } from '../analysis/accuracy';
export { type AccuracyComparison, compareAccuracy } from '../report/accuracy';

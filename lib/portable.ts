// The part of the public API that is free of Node. lib/index.ts exports all of it, under the same promise.

// Models
export { amend, type Amendment } from './model/amend';
export { defineModel, type ModelDefinition } from './model/define';
export { type DynareOptions, parseDynare, readDynare } from './dynare/read';
export { toDynare } from './dynare/writing/write';
export type { Model, Values } from './model/model';
export { StateSpace } from './model/state-space';

// The five economies
export { burnside } from './economies/burnside';
export { burnsideExact, type BurnsideSolution } from './economies/burnside-exact';
export { growth } from './economies/growth';
export { growthBellman, recursiveGrowthBellman } from './economies/growth-bellman';
export { jermann } from './economies/jermann';
export { lucasTree, lucasTreeOfOrder } from './economies/lucas-tree';
export { lucasTreeExact } from './economies/lucas-tree-exact';
export { lucasTreePath } from './economies/lucas-tree-methods';
export { recursiveGrowthPlanner } from './economies/recursive-growth';
export { recursiveGrowth } from './economies/recursive-growth';

// Solvers
export { extendedPath, type ExtendedPathRun, type ExtendedPathSolution } from './solvers/extended-path/extended-path';
export type { ExtendedPathOptions } from './solvers/extended-path/options';
export { type LognormalOptions, lognormalPrices, type LognormalSolution } from './solvers/lognormal/lognormal';
export { perturbAround, type PerturbAroundOptions } from './solvers/perturbation/around';
export { type Eigenvalues, eigenvalues } from './solvers/perturbation/eigenvalues';
export { type PolicyRow, policyTable } from './solvers/perturbation/policy-table';
export { perturb, type PerturbationOptions } from './solvers/perturbation/perturb';
export type { PerturbationSolution } from './solvers/perturbation/solution';
export type { PolynomialSolution } from './solvers/polynomial-solution';
export type { AxisOptions, ProjectionOptions } from './solvers/projection/options';
export { project } from './solvers/projection/project';
export type { ProjectionSolution } from './solvers/projection/solution';
export { redefine } from './solvers/redefine';
export { type Convergence, Solution } from './solvers/solution';
export { stochasticTaylor, type StochasticTaylorOptions } from './solvers/stochastic-taylor';
export { type Aggregator, epsteinZin, expectedUtility } from './solvers/value-iteration/aggregators';
export type { ValueIterationOptions } from './solvers/value-iteration/options';
export type { BellmanProblem } from './solvers/value-iteration/problem';
export { valueIteration } from './solvers/value-iteration/value-iteration';

// Moments and calibration
export {
  type Moments,
  moments,
  type MomentStatistics,
  type MomentTable,
  simulatedMoments,
  theoreticalMoments,
} from './report/results/moments';
export type { MomentOptions } from './analysis/moments/measure';
export type { SeriesOptions } from './analysis/moments/series';
export { calibrate, type Calibration } from './report/results/calibration';
export type { CalibrationOptions } from './analysis/calibration/fit';

// Simulation and accuracy
export { type CheckOptions, checkSolution, type SolutionCheck } from './solvers/check/check';
export type { AccuracyOptions } from './analysis/accuracy/compare';
export { aggregate, type Aggregation } from './analysis/moments/aggregate';
export { controlledStatistics } from './analysis/moments/control-variates';
export { denHaanMarcet, type DenHaanMarcetOptions, type DenHaanMarcetTest } from './analysis/accuracy/den-haan-marcet';
export type { EulerErrorOptions, EulerErrors } from './analysis/accuracy/euler-errors';
export { eulerErrors } from './report/results/euler-errors';
export { type ExpectationOptions, expectedValues, type StateGrid } from './analysis/moments/expected-values';
export type { ImpulseOptions, ImpulseResponses } from './analysis/simulation/impulse-responses';
export { impulseResponses, type ResponseChoice, type ResponseViews } from './report/results/responses';
export type { Path } from './analysis/simulation/path';
export { type PopulationMoments, populationMoments, type PopulationOptions } from './analysis/moments/population';
export type { FourMoments } from './analysis/moments/quadrature';
export { momentsOnDraws, type DrawOptions } from './analysis/moments/on-draws';
export { mapPaths, type Simulation, type SimulationOptions } from './analysis/simulation/simulate';
export { simulate, type SimulationChoice, type SimulationViews } from './report/results/simulation';
export type { GivenShocks } from './analysis/simulation/given-shocks';
export { type SimulatedStatistics, simulatedStatistics } from './analysis/moments/path-statistics';
export {
  type HistogramAverage,
  type StateHistogram,
  stateHistogram,
  type StateHistogramOptions,
} from './analysis/simulation/state-histogram';
export { timeShares } from './analysis/simulation/binning';

// Numerical tools
export { chiSquareTail } from './numerics/probability/chi-square';
export { hpFilter, type TrendAndCycle } from './numerics/approximation/hodrick-prescott';
export {
  type ChainInput,
  type MarkovChain,
  rouwenhorst,
  stationaryDistribution,
  tauchen,
} from './numerics/probability/markov';
export { normalCdf } from './numerics/probability/normal';
export { gaussHermite, type Quadrature } from './numerics/probability/quadrature';
export { newton, type NewtonResult, type Residuals, type RootOptions } from './numerics/roots/newton';
export { lehmerStream, matlab4Stream } from './numerics/probability/lehmer';
export { type RandomStream, randomStream } from './numerics/probability/random';

// Frames, verdicts and figures
export { type AccuracyComparison, compareAccuracy } from './report/accuracy';
export { readFrame, type ReadFrameOptions } from './report/data/read-frame';
export { density, type DensityOptions } from './report/figures/density';
export { type DynareReport, dynareReport, type DynareReportOptions } from './report/dynare/report';
export type { Length, RenderOptions } from './report/figures/render-options';
export type { Figure } from './report/figures/figure';
export type { PlotlyFigure } from './report/figures/plotly-figure';
export { type Curve, type PanelOptions, plot, type PlotOptions } from './report/figures/plot';
export { crossTabulate, joinFrames, mapValues, stackFrames, tabulate } from './report/frames';
export type { Comparison } from './report/scoring/comparison-frame';
export { openPaper, type Paper, type PaperSection, type PrintedTable } from './report/paper';
export type { CompareOptions, Note } from './report/scoring/comparison';
export { show, type ShowOptions } from './report/show';
export { Stopwatch } from './report/stopwatch';
export type { TableOptions } from './report/tables/table';
export { verify } from './report/verify';

// Checks for assignments
export { type Check, type CloseOptions, type HintOptions, check } from './report/check';

// Errors and warnings
export { collectWarnings } from './support/notices';
export { ComputationError, InputError } from './support/errors';

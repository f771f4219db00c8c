export { density, type DensityOptions } from '../report/figures/density';
export type { Figure } from '../report/figures/figure';
export { type Curve, type PanelOptions, plot, type PlotOptions } from '../report/figures/plot';
export { crossTabulate, joinFrames, mapValues, stackFrames, tabulate } from '../report/frames';
export { openPaper, type Paper, type PrintedTable } from '../report/paper';
export type { CompareOptions, Note } from '../report/scoring/comparison';
export { show, type ShowOptions } from '../report/show';
export { Stopwatch } from '../report/stopwatch';
export { verify } from '../report/verify';

export { denHaanMarcet, type DenHaanMarcetOptions, type DenHaanMarcetTest } from '../analysis/den-haan-marcet';
export {
  type HistogramAverage,
  type StateHistogram,
  stateHistogram,
  type StateHistogramOptions,
} from '../analysis/state-histogram';
export { chiSquareTail } from '../numerics/chi-square';

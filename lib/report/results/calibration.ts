import { type CalibrationFit, type CalibrationOptions, fitParameters } from '../../analysis/calibration/fit';
import type { Model } from '../../model/model';
import { type DataFrame, tabulate } from '../frames';
import { withMethods } from './series-frame';

/**
 * What `calibrate` returns.
 * @example const { model, parameters }: Calibration = calibrate(growth, { free: { theta: [0.1, 0.9] }, targets: { l: 1 / 3 } });
 */
export interface Calibration extends CalibrationFit {
  /** A row for each target, with the columns `Target`, `Value` and `Gap`, which is the value less the target. */
  toFrame(): DataFrame;
}

/**
 * Chooses parameters, within bounds, so that a model hits targets: formulas of its steady state, or whatever `measure`
 * computes. With more targets than parameters it minimises the weighted sum of the squared relative gaps. Otherwise it
 * throws unless it hits them all. It warns of parameters that the targets do not identify.
 * @example
 * calibrate(growth, { free: { beta: [0.9, 0.999] }, targets: { 'k/y': 10 } }).model;
 * calibrate(growth, {
 *   free: { sigma: [0.001, 0.05] },
 *   targets: { y: 0.0176 },
 *   measure: (model) => moments(perturb(model), { logs: true, hpFilter: 1600 }).standardDeviation,
 * }).parameters.sigma;
 */
export function calibrate(model: Model, options: CalibrationOptions): Calibration {
  const fit = fitParameters(model, options);
  const { targets, values, parameters, measured } = fit;
  const chosen = Object.entries(parameters).map(([name, value]) => `${name} = ${Number(value.toPrecision(6))}`);
  // A name such as h could be a moment or a steady state, so the note says which it was taken for.
  const sources = measured.length > 0 ? ` Measured, and not taken from the steady state: ${measured.join(', ')}.` : '';
  return withMethods(fit, {
    toFrame: () =>
      tabulate(targets, (target, name) => ({ Target: target, Value: values[name], Gap: values[name] - target })),
    tableOptions: { title: `Calibration of ${model.name}`, note: `Chosen: ${chosen.join(', ')}.${sources}` },
  });
}

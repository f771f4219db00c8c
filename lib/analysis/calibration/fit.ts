import { Model, type Values } from '../../model/model';
import { maxAbs } from '../../numerics/linear/dense';
import { type Box, withinBounds } from '../../numerics/roots/least-squares';
import { checkChoice, checkFinite, checkInteger, checkOptions, checkPositive } from '../../support/checks';
import { ComputationError, InputError } from '../../support/errors';
import { startProgress, warn, withoutWarnings } from '../../support/notices';
import type { Numbers } from '../../support/numbers';
import { listNames } from '../../support/spelling';
import { byName } from '../moments/values';
import { HeldBurnIns } from '../simulation/burn-in';
import { unidentified } from './identification';
import { descend, type Gaps, search, sizesAt, slopesAt } from './search';
import { recordOf, TargetError, targetValues } from './targets';

/**
 * What `calibrate` may change, and what it aims at.
 * @example const ratios: CalibrationOptions = { free: { beta: [0.9, 0.999], delta: [0, 0.1] }, targets: { 'k/y': 10, 'i/y': 0.2 } };
 */
export interface CalibrationOptions {
  /** The parameters to choose, each with its lowest and highest value. The search starts from the model's own. */
  readonly free: Readonly<Record<string, readonly number[]>>;
  /** By a name that `measure` returns, or else by a formula of the steady state. A Series gives the names as its labels. */
  readonly targets: Values | Numbers;
  /** Computes values for a trial model. If it throws one of the kit's errors, the search avoids that point. */
  readonly measure?: (model: Model) => Values | Numbers;
  /** By target: 1 unless given. Each multiplies the square of (value − target) / target. */
  readonly weights?: Values | Numbers;
  /** A target is hit if the gap is within this share of it: 1e-6 by default. */
  readonly tolerance?: number;
}

/** The outcome of a calibration. */
export interface CalibrationFit {
  /** The model at the chosen values. */
  readonly model: Model;
  /** The chosen values. */
  readonly parameters: Values;
  readonly targets: Values;
  /** What that model gives for each target. */
  readonly values: Values;
  /** The targets that `measure` gave. The others are formulas of the steady state. */
  readonly measured: readonly string[];
}

const MOST_PARAMETERS = 50;
const MOST_TARGETS = 1000;
/** How often the search is resumed with the burn-ins that its last answer needs. */
const MOST_ROUNDS = 3;

const rounded = (value: number): number => Number(value.toPrecision(6));

function boxOf(model: Model, free: CalibrationOptions['free']): Box {
  const ranges = Object.entries(free).map(([name, range]) => {
    checkChoice('parameter', name, Object.keys(model.parameters));
    if (Array.isArray(range) && range.length === 2 && range.every(Number.isFinite) && range[0] < range[1]) return range;
    throw new InputError(`Give the bounds of ${name} as [lowest, highest], two finite numbers that rise.`);
  });
  return { lower: Float64Array.from(ranges, ([low]) => low), upper: Float64Array.from(ranges, ([, high]) => high) };
}

function checkProblem(model: Model, options: CalibrationOptions): Record<'targets' | 'weights', Values> {
  if (!(model instanceof Model)) throw new InputError('calibrate takes a model, and not a solution of it.');
  checkOptions(options, ['free', 'targets', 'measure', 'weights', 'tolerance']);
  const { free, measure } = options;
  const [targets, weights] = [recordOf(options.targets), recordOf(options.weights ?? {})];
  if ([free, targets].some((given) => typeof given !== 'object' || given === null || Array.isArray(given)))
    throw new InputError(
      `Give "free" and "targets" by name, as in { free: { beta: [0.9, 0.999] }, targets: { 'k/y': 10 } }.`,
    );
  checkInteger('The number of free parameters', Object.keys(free).length, 1, MOST_PARAMETERS);
  checkInteger('The number of targets', Object.keys(targets).length, 1, MOST_TARGETS);
  for (const [name, target] of Object.entries(targets)) checkFinite(`The target ${name}`, target);
  for (const [name, weight] of Object.entries(weights))
    checkPositive(`The weight of ${checkChoice('target', name, Object.keys(targets))}`, weight);
  if (typeof (measure ?? Function) !== 'function') throw new InputError('"measure" must be a function of a model.');
  return { targets, weights };
}

/** The targets' values at trial points. Each point is computed once, with the same draws, and without warnings. */
class Trials {
  /** Why the first point that failed did so. */
  failure?: string;
  burnIns = new HeldBurnIns();
  private readonly known = new Map<string, Float64Array>();
  private readonly report = startProgress('Calibration');

  constructor(
    private readonly count: number,
    private readonly compute: (point: Float64Array) => Float64Array,
  ) {}

  /** NaN where the model has no solution. */
  at(point: Float64Array): Float64Array {
    const values = this.known.get(point.join()) ?? this.attempt(point);
    this.known.set(point.join(), values);
    this.report(`${this.known.size} trials`);
    return values;
  }

  private attempt(point: Float64Array): Float64Array {
    try {
      const run = (): Float64Array => this.burnIns.during(() => withoutWarnings(() => this.compute(point)));
      const values = run();
      if (this.known.size > 0 || run().every((value, i) => value === values[i])) return values;
      throw new TargetError(
        '"measure" gives other values each time for one model. Draw its random numbers from a fixed seed.',
      );
    } catch (error) {
      if (error instanceof TargetError || !(error instanceof InputError || error instanceof ComputationError))
        throw error;
      this.failure ??= error.message;
      return new Float64Array(this.count).fill(NaN);
    }
  }

  /** Holds the burn-ins that a point would have by itself. Returns whether they differ from those held so far. */
  renewAt(point: Float64Array): boolean {
    const before = this.burnIns;
    if (before.lengths.length === 0) return false;
    this.burnIns = new HeldBurnIns();
    this.known.clear();
    this.at(point);
    return String(before.lengths) !== String(this.burnIns.lengths);
  }
}

/** Chooses parameters so that a model comes as near to its targets as it can. */
export function fitParameters(model: Model, options: CalibrationOptions): CalibrationFit {
  const { targets, weights } = checkProblem(model, options);
  const { free, measure } = options;
  const tolerance = checkPositive('tolerance', options.tolerance ?? 1e-6);
  const [names, labels] = [Object.keys(free), Object.keys(targets)];
  const box = boxOf(model, free);
  const goals = Float64Array.from(Object.values(targets));
  const parametersAt = (point: Float64Array): Values => byName(names, (_, j) => point[j]);
  const measured = new Set<string>();
  const valuesOf = targetValues(labels, measured, measure);
  const trials = new Trials(goals.length, (point) => valuesOf(model.with(parametersAt(point))));

  // 1. A gap is a share of its target. A target of 0 has no size, and takes that by which the parameters move its value.
  const start = Float64Array.from(names, (name, j) => withinBounds(box, j, model.parameters[name]));
  const scales = goals.map(Math.abs);
  if (scales.includes(0)) {
    const sizes = sizesAt(start, box);
    const nearby = [
      start,
      ...names.flatMap((_, j) =>
        [-0.01, 0.01].map((share) => start.with(j, withinBounds(box, j, start[j] + share * sizes[j]))),
      ),
    ];
    scales.forEach(
      (scale, i) =>
        (scales[i] = scale || maxAbs(nearby.map((point) => trials.at(point)[i]).filter(Number.isFinite)) || 1),
    );
  }
  const relativeGaps: Gaps = (point) => trials.at(point).map((value, i) => (value - goals[i]) / scales[i]);
  const emphasis = labels.map((label) => Math.sqrt(Object.hasOwn(weights, label) ? weights[label] : 1));
  const gaps: Gaps = (point) => relativeGaps(point).map((gap, i) => (gap * emphasis[i]) / Math.max(...emphasis));
  const missedAt = (point: Float64Array): string[] =>
    labels.filter((_, i) => !(Math.abs(relativeGaps(point)[i]) <= tolerance));

  // 2. Minimise the squared gaps.
  let best = search(gaps, start, box, (point) => missedAt(point).length === 0);
  if (!best) throw new ComputationError(`No values within the bounds could be tried. At the first: ${trials.failure}`);
  for (let round = 0; round < MOST_ROUNDS && trials.renewAt(best); round++) best = descend(gaps, best, box);

  // 3. Say what the answer does not achieve.
  const point = best;
  const [parameters, reached] = [parametersAt(point), trials.at(point)];
  const missed = missedAt(point);
  const { idle, confounded } = unidentified(names, slopesAt(relativeGaps, point, box));
  const bounds = names.flatMap((name, j) =>
    point[j] === box.lower[j] || point[j] === box.upper[j]
      ? `${name} is at its ${point[j] === box.lower[j] ? 'lower' : 'upper'} bound of ${point[j]}`
      : [],
  );
  const doubts = [
    ...(missed.length > 0 && bounds.length > 0 ? [`${bounds.join(', and ')}.`] : []),
    ...(idle.length > 0
      ? [`The targets do not identify ${listNames(idle)}: none of them depends on ${idle.length > 1 ? 'these' : 'it'}.`]
      : []),
    ...(confounded.length > 0
      ? [`The targets do not identify ${listNames(confounded)} separately: other combinations fit as well.`]
      : []),
  ];
  if (missed.length > 0 && labels.length <= names.length) {
    const nearest = missed.map(
      (label) => `${label} = ${rounded(reached[labels.indexOf(label)])} for a target of ${targets[label]}`,
    );
    const where = names.map((name) => `${name} = ${rounded(parameters[name])}`).join(', ');
    const edge = doubts.length === 0 && trials.failure ? [`Some trial values had no solution: ${trials.failure}`] : [];
    const hidden = missed.find((label) => measured.has(label) && model.variables.includes(label));
    const hint = hidden
      ? [`${hidden} is taken from "measure". For its steady state, write STEADY_STATE(${hidden}).`]
      : [];
    throw new ComputationError(
      [
        `The targets cannot be reached within the bounds. The nearest is ${nearest.join(', and ')}, at ${where}.`,
        ...doubts,
        ...edge,
        ...hint,
      ].join(' '),
    );
  }
  for (const doubt of doubts) warn(`In the calibration, ${doubt.replace(/^The/, 'the')}`);

  // The chosen model's own warnings are the user's to see.
  const chosen = model.with(parameters);
  if (valuesOf(chosen).some((value, i) => Math.abs(value - reached[i]) > tolerance * scales[i])) {
    warn(
      `The calibration kept a burn-in of ${trials.burnIns.lengths.join(' and ')} periods, so that its draws stayed the same. ` +
        'Give that as "burnIn" to get the same values from the calibrated model.',
    );
  }
  return {
    model: chosen,
    parameters,
    targets: { ...targets },
    values: byName(labels, (_, i) => reached[i]),
    measured: [...measured],
  };
}

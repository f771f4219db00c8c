import { add, subtract, times } from '../../model/algebra';
import { apply, type Expression, literal, ZERO } from '../../model/expression';
import type { Values } from '../../model/model';
import { locate } from '../../model/point';
import type { StateSpace } from '../../model/state-space';
import { maxAbs } from '../../numerics/linear/dense';
import { mlMatrix } from '../../numerics/linear/matrix-library';
import { meanOf } from '../../numerics/probability/sample';
import { ComputationError, InputError } from '../../support/errors';
import { listNames } from '../../support/spelling';
import { sizeOf } from '../check/scales';
import { moves, STILL_DEVIATION, type Visits } from '../check/visits';
import type { ErgodicSet } from './automatic/ergodic';
import { defining, placeholder, recover, steadyValues } from '../elimination';

/** The change of variables between the state and the axes of a basis. */
export interface Coordinates {
  /** Each axis in terms of the state. */
  readonly forward: readonly Expression[];
  /** Each state in terms of the axes' placeholders. */
  readonly inverse: readonly Expression[];
}

/** Coordinates, and the interval of each that a solution should cover. */
export interface Region extends Coordinates {
  readonly ranges: readonly (readonly [low: number, high: number])[];
}

/** No axis is narrower than this share of the states' own spread, so that a flat ergodic set still has a volume. */
const LEAST_THICKNESS = 0.03;

/** About as far as a normal sample of this length goes. A side with a longer tail is widened in proportion. */
const NORMAL_REACH = 4.5;

/** Coordinates that are given as formulas in the states, such as `log(k(-1))`. */
export function parseCoordinates(space: StateSpace, formulas: readonly string[]): Coordinates {
  const { keys, names } = space;
  const forward = formulas.map(
    (text) => space.layout.coordinates[names.indexOf(text)] ?? space.parse(text, 'The axis'),
  );
  const found = recover(space, defining('axis', forward), keys, steadyValues(space, 'axis', forward)).formulas;
  if (formulas.length !== keys.length || found.size < keys.length) {
    throw new InputError(
      `The axes (${listNames(formulas)}) must give the states (${listNames(names)}): one formula for each, ` +
        'which can be solved for it once the others are known.',
    );
  }
  return { forward, inverse: keys.map((key) => found.get(key) as Expression) };
}

const weighted = (weights: readonly number[], terms: readonly Expression[]): Expression =>
  terms.reduce((sum, term, i) => add(sum, times(literal(weights[i]), term)), ZERO);

/**
 * The matrices that take deviations from the mean to uncorrelated ones of unit variance, and back. Once the principal
 * axes are scaled so, the cloud is round and any rotation of them serves. `aligned` takes the one nearest to the states.
 */
function whiten(
  deviations: readonly Float64Array[],
  sizes: readonly number[],
  aligned: boolean,
): { forward: number[][]; inverse: number[][] } {
  const { EigenvalueDecomposition, Matrix } = mlMatrix();
  const spreads = deviations.map((series) => Math.sqrt(meanOf(series.map((x) => x * x))));
  const varies = deviations.map((series, i) => moves(series, sizes[i]));
  const scales = spreads.map((spread, i) => (varies[i] ? spread : STILL_DEVIATION * sizes[i]));
  const correlation = deviations.map((a, i) =>
    deviations.map((b, j) =>
      varies[i] && varies[j] ? meanOf(a.map((x, t) => x * b[t])) / (scales[i] * scales[j]) : Number(i === j),
    ),
  );
  const { realEigenvalues, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(new Matrix(correlation), {
    assumeSymmetric: true,
  });
  const lengths = realEigenvalues.map((variance) => Math.sqrt(Math.max(variance, LEAST_THICKNESS ** 2)));
  const turn = aligned ? vectors : Matrix.eye(lengths.length);
  const divided = (values: readonly number[]): InstanceType<typeof Matrix> =>
    Matrix.diag(values.map((value) => 1 / value));
  return {
    forward: turn.mmul(divided(lengths)).mmul(vectors.transpose()).mmul(divided(scales)).to2DArray(),
    inverse: Matrix.diag(scales).mmul(vectors).mmul(Matrix.diag(lengths)).mmul(turn.transpose()).to2DArray(),
  };
}

/**
 * The principal axes of the ergodic set, in standard deviations, with positive states in logs. The ranges reach `width`
 * to each side, and further where that is needed to hold the steady state and `points`. A sparse grid wants them
 * `aligned` with the states: it omits products of many axes, and a model's nonlinear terms each hold few states.
 */
export function principalAxes(
  ergodic: ErgodicSet,
  width: number,
  {
    points = [],
    aligned = false,
    visits = ergodic.sample(),
  }: { points?: readonly Values[]; aligned?: boolean; visits?: Visits } = {},
): Region {
  const { space } = ergodic;
  const { coordinates } = space.layout;
  if (coordinates.length === 0) return { forward: [], inverse: [], ranges: [] };
  const logs = coordinates.map((leaf, i) => ergodic.suitsLogs(leaf) && visits.states[i].every((x) => x > 0));
  const sample = visits.states.map((series, i) => (logs[i] ? series.map(Math.log) : series));
  const centre = sample.map(meanOf);
  const deviations = sample.map((series, i) => series.map((x) => x - centre[i]));
  const matrices = whiten(
    deviations,
    coordinates.map((leaf, i) => (logs[i] ? 1 : sizeOf(space, leaf))),
    aligned,
  );

  const centred = coordinates.map((leaf, i) => subtract(logs[i] ? apply('log', leaf) : leaf, literal(centre[i])));
  const forward = matrices.forward.map((weights) => weighted(weights, centred));
  const axes = coordinates.map((_, i) => placeholder('axis', i));
  const inverse = matrices.inverse.map((weights, i) => {
    const value = add(literal(centre[i]), weighted(weights, axes));
    return logs[i] ? apply('exp', value) : value;
  });

  const whole = space.withAllProcesses();
  const toAxes = space.model.compile(forward, [whole.keys]);
  const held = [{}, ...points].map((point) => {
    const place = new Float64Array(forward.length);
    toAxes(locate(whole, point), place);
    if (Number.isFinite(maxAbs(place))) return place;
    if (Object.keys(point).length === 0)
      throw new ComputationError('A simulation of the perturbation explodes, so it gives no box to solve on.');
    throw new InputError(
      `The model is undefined at ${Object.entries(point)
        .map((pair) => pair.join(' = '))
        .join(', ')}.`,
    );
  });
  // A point is kept a little inside the edge, since the economy moves on from there.
  const ranges = forward.map((_, axis) => {
    const reached = held.map((x) => x[axis] + Math.sign(x[axis]) * (width / 4));
    const visited = deviations[0].map((_, t) =>
      matrices.forward[axis].reduce((sum, weight, i) => sum + weight * deviations[i][t], 0),
    );
    const [low, high] = [-1, 1].map(
      (side) => side * width * visited.reduce((most, x) => Math.max(most, (side * x) / NORMAL_REACH), 1),
    );
    return [Math.min(low, ...reached), Math.max(high, ...reached)] as const;
  });
  return { forward, inverse, ranges };
}

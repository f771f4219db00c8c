import type { Axis } from '../../../numerics/approximation/axes';
import { TensorBasis } from '../../../numerics/approximation/tensor-basis';
import { multiply } from '../../../numerics/linear/dense';
import { inline } from '../../elimination';
import type { ProjectionEquations } from '../equations';
import { parts } from '../residual';
import { stridesOf } from './gaps';

/** The positions in a tensor grid of the nodes that differ from its first only along some axes. */
function offsetsAlong(axes: readonly Axis[], along: readonly number[]): Int32Array {
  const strides = stridesOf(axes);
  const extend = (offsets: number[], d: number): number[] =>
    offsets.flatMap((offset) => Array.from({ length: axes[d].size }, (_, i) => offset + i * strides[d]));
  return Int32Array.from(along.reduce(extend, [0]));
}

/**
 * Expectations on a grid whose `exogenous` axes move by laws of their own. Integrating an interpolated function is
 * linear in its values at the knots, so the weights are found once, like those of a Markov chain. Beyond the last knot
 * the function is taken to be flat.
 *
 * The function returned takes f at the nodes, and writes Eₜ f(the same endogenous states, tomorrow's exogenous ones).
 */
export function transitionOn(
  equations: ProjectionEquations,
  { axes }: TensorBasis,
  exogenous: readonly number[],
): (values: Float64Array, means: Float64Array) => void {
  const { space, rule, coordinates, work } = equations;
  const [lagged, , , shocks] = space.model.structure.layout.inputs;
  const laws = new Map(space.keys.map((key, i) => [key, rule.laws[i]]));
  const move = space.model.compile(
    exogenous.map((d) => inline(coordinates.forward[d], laws)),
    [lagged, shocks],
  );
  const basis = new TensorBasis(exogenous.map((d) => axes[d]));
  const constants = equations.newConstants();
  constants.place.set(axes.map(({ low, high }) => (low + high) / 2));
  const now = parts({ state: axes.length, variables: lagged.length });
  const next = new Float64Array(exogenous.length);

  const rows = basis.grid().map((place) => {
    exogenous.forEach((d, i) => (constants.place[d] = place[i]));
    equations.today(constants.whole)(now.whole);
    const { points, weights } = rule.drawsFrom(now.state, now.variables);
    const row = new Float64Array(basis.size);
    for (let draw = 0; draw < points.length; draw++) {
      move(now.variables, points[draw], next);
      for (let i = 0; i < next.length; i++)
        next[i] = Math.min(basis.axes[i].high, Math.max(basis.axes[i].low, next[i]));
      basis.moveTo(next);
      const { indices, values } = basis.support();
      for (let i = 0; i < indices.length; i++) row[indices[i]] += weights[draw] * values[i];
    }
    work.evaluate(points.length, 4 ** next.length);
    return row;
  });

  const inner = offsetsAlong(axes, exogenous);
  const outer = offsetsAlong(
    axes,
    [...axes.keys()].filter((d) => !exogenous.includes(d)),
  );
  const matrix = new Float64Array(inner.length ** 2);
  rows.forEach((row, i) => matrix.set(row, i * inner.length));
  const table = new Float64Array(inner.length * outer.length);
  const product = table.slice();
  return (values, means) => {
    for (let i = 0, at = 0; i < inner.length; i++)
      for (let j = 0; j < outer.length; j++) table[at++] = values[inner[i] + outer[j]];
    multiply(matrix, table, inner.length, inner.length, outer.length, product);
    for (let i = 0, at = 0; i < inner.length; i++)
      for (let j = 0; j < outer.length; j++) means[inner[i] + outer[j]] = product[at++];
    work.spent += (inner.length * table.length) / 2;
  };
}

import { Grid } from '../../numerics/approximation/grid';
import { InputError } from '../../support/errors';
import { checkGridSize, nodesOf, type StateGrid } from '../moments/expected-values';
import type { Path } from './path';

/** A grid whose points are numbered with the last name changing fastest, as `eulerErrors` lists them. */
export class Bins {
  private readonly axes: readonly { name: string; nodes: Float64Array; grid: Grid }[];

  constructor(grid: StateGrid) {
    this.axes = Object.entries(grid).map(([name, values]) => {
      const nodes = nodesOf(name, values ?? []).slice();
      if (nodes.length === 0 || nodes.some((node, i) => !Number.isFinite(node) || node < nodes[i - 1]))
        throw new InputError(`The grid needs a rising list of nodes for ${name}: finite numbers in rising order.`);
      // A process with no shocks has one node, repeated.
      return { name, nodes, grid: new Grid(nodes[0] === nodes.at(-1) ? nodes.subarray(0, 1) : nodes) };
    });
    if (this.axes.reduce((count, { nodes }) => count * nodes.length, 1) > Number.MAX_SAFE_INTEGER)
      throw new InputError('The grid has more than 2⁵³ nodes. Use a coarser one.');
  }

  /** The number of the nearest point, in each period of a path. */
  along(path: Path): Float64Array {
    const points = new Float64Array(path.periods);
    for (const { name, nodes, grid } of this.axes) {
      const series = path.dated(name);
      for (let t = 0; t < points.length; t++) points[t] = points[t] * nodes.length + grid.nearest(series[t]);
    }
    return points;
  }

  /** The coordinates of a point. */
  coordinatesOf(point: number): number[] {
    const coordinates: number[] = [];
    for (const { nodes } of this.axes.toReversed()) {
      coordinates.unshift(nodes[point % nodes.length]);
      point = Math.floor(point / nodes.length);
    }
    return coordinates;
  }
}

/**
 * The share of a path's periods spent nearest to each point of a grid, in the order in which `eulerErrors` lists the
 * points. These are the weights that integrate a function on the grid over the ergodic distribution.
 * @example timeShares(simulate(perturb(growth), { periods: 1000 }).paths[0], { z: [-0.02, 0, 0.02] })
 */
export function timeShares(path: Path, grid: StateGrid): Float64Array {
  const shares = new Float64Array(checkGridSize(grid));
  for (const point of new Bins(grid).along(path)) shares[point] += 1 / path.periods;
  return shares;
}

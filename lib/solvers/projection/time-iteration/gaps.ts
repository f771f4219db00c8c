import type { Axis } from '../../../numerics/approximation/axes';

/** For each axis of a tensor grid, how far apart in the list of nodes two neighbours along it are. */
export function stridesOf(axes: readonly Axis[]): number[] {
  return axes.map((_, d) => axes.slice(d + 1).reduce((stride, { size }) => stride * size, 1));
}

/** Gives each node of a tensor grid that is a gap the values of the nearest one that is not. */
export function fillGaps(functions: readonly Float64Array[], gaps: Uint8Array, axes: readonly Axis[]): void {
  if (!gaps.includes(1)) return;
  const strides = stridesOf(axes);
  const open = gaps.slice();
  const filled = [...gaps.keys()].filter((node) => !gaps[node]);
  for (const node of filled) {
    for (let d = 0; d < axes.length; d++) {
      const position = Math.floor(node / strides[d]) % axes[d].size;
      for (let side = -1; side <= 1; side += 2) {
        const next = node + side * strides[d];
        if (position + side < 0 || position + side >= axes[d].size || !open[next]) continue;
        for (const values of functions) values[next] = values[node];
        open[next] = 0;
        filled.push(next);
      }
    }
  }
}

/** Writes the rows of [J F] at x: each equation's derivatives, and then its residual. */
export type SmallSystem = (x: Float64Array, rows: Float64Array) => void;

/** Each step must be this much shorter than the last, as it is near a root. */
const CONTRACTION = 0.5;
const MOST_ITERATIONS = 8;

/** Gaussian elimination on [J F], which leaves J⁻¹F in `step`. Each row is weighed by its largest term. */
function eliminate(rows: Float64Array, scale: Float64Array, step: Float64Array): void {
  const size = step.length;
  const width = size + 1;
  for (let i = 0; i < size; i++) {
    let largest = 0;
    for (let j = 0; j < size; j++) largest = Math.max(largest, Math.abs(rows[i * width + j]) * scale[j]);
    for (let j = 0; j < width; j++) rows[i * width + j] /= largest;
  }
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(rows[i * width + k]) > Math.abs(rows[pivot * width + k])) pivot = i;
    for (let j = k; j < width && pivot !== k; j++) {
      const entry = rows[k * width + j];
      rows[k * width + j] = rows[pivot * width + j];
      rows[pivot * width + j] = entry;
    }
    for (let i = k + 1; i < size; i++) {
      const factor = rows[i * width + k] / rows[k * width + k];
      for (let j = k + 1; j < width && factor !== 0; j++) rows[i * width + j] -= factor * rows[k * width + j];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    let rest = rows[i * width + size];
    for (let j = i + 1; j < size; j++) rest -= rows[i * width + j] * step[j];
    step[i] = rest / rows[i * width + i];
  }
}

/**
 * Newton's method with full steps and no allocation, for a small system that is solved millions of times from near its
 * root. The result moves `x` to the root and returns the number of steps. It returns 0 as soon as the steps do not
 * shrink quickly, and the caller should then start again with `newton`.
 */
export function smallNewton(
  system: SmallSystem,
  size: number,
  tolerance: number,
): (x: Float64Array, scale: Float64Array) => number {
  const rows = new Float64Array(size * (size + 1));
  const step = new Float64Array(size);
  return (x, scale) => {
    for (let iterations = 1, last = Infinity; iterations <= MOST_ITERATIONS; iterations++) {
      system(x, rows);
      eliminate(rows, scale, step);
      let length = 0;
      for (let i = 0; i < size; i++) {
        length = Math.max(length, Math.abs(step[i]) / Math.max(Math.abs(x[i]), scale[i]));
        x[i] -= step[i];
      }
      if (length <= tolerance) return iterations;
      if (!(length < CONTRACTION * last)) return 0;
      last = length;
    }
    return 0;
  };
}

/** How many leads, and lags, the filter has. It loses that many periods at each end. */
export const BAND_PASS_REACH = 12;

/** The ideal filter's weights, (sin jω₂ − sin jω₁) / (πj), cut off and shifted so that they sum to 0. */
function weightsOf(shortest: number, longest: number): number[] {
  const high = (2 * Math.PI) / shortest;
  const low = (2 * Math.PI) / longest;
  const ideal = Array.from({ length: 2 * BAND_PASS_REACH + 1 }, (_, i) => {
    const j = i - BAND_PASS_REACH;
    return (j === 0 ? high - low : (Math.sin(j * high) - Math.sin(j * low)) / j) / Math.PI;
  });
  const excess = ideal.reduce((sum, weight) => sum + weight) / ideal.length;
  return ideal.map((weight) => weight - excess);
}

/** Baxter and King's (1999) filter, which keeps the cycles from `shortest` to `longest` periods long. */
export function bandPassCycle(series: Float64Array, shortest: number, longest: number): Float64Array {
  const weights = weightsOf(shortest, longest);
  return new Float64Array(series.length - 2 * BAND_PASS_REACH).map((_, t) =>
    weights.reduce((sum, weight, i) => sum + weight * series[t + i], 0),
  );
}

/** The factor by which that filter multiplies a wave of each frequency. */
export function bandPassGain(shortest: number, longest: number): (frequency: number) => number {
  const weights = weightsOf(shortest, longest);
  return (frequency) =>
    weights.reduce((sum, weight, i) => sum + weight * Math.cos((i - BAND_PASS_REACH) * frequency), 0);
}

/** `value` to so many significant digits, with an exponent only when it is very small or very large. */
export function formatNumber(value: number, digits = 5): string {
  if (!Number.isFinite(value) || (Number.isInteger(value) && Math.abs(value) < 1e15)) return String(value);
  const size = Math.abs(value);
  if (size < 1e-4 || size >= 1e9) return value.toExponential(digits - 1).replace('e+', 'e');
  const exponent = Number(value.toExponential(digits - 1).split('e')[1]);
  return formatFixed(value, Math.max(0, digits - 1 - exponent));
}

/** `value` to so many decimals, with no sign on a zero: that sign would be rounding noise. */
export function formatFixed(value: number, decimals: number): string {
  return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, '');
}

/** `value` to at most so many significant digits, as it would be typed: 0.95, not 0.95000. */
export function formatShort(value: number, digits = 6): string {
  return formatNumber(value, digits).replace(/(?:\.0+|(\.\d*[1-9])0+)(?=e|$)/, '$1');
}

/** Rounding leaves about 1e-16 of a value in each step, and no sample is large enough for an error this small. */
const LEAST_RELATIVE_ERROR = 1e-12;

/** Whether a standard error is only rounding: the statistic is the same in every sample. */
export function isRoundingNoise(standardError: number, value: number): boolean {
  return standardError <= LEAST_RELATIVE_ERROR * Math.abs(value);
}

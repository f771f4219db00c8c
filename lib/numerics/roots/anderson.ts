import { dot } from '../linear/dense';
import { addMultiple } from '../linear/krylov';

/** A difference that earlier ones span up to this share of its square is rounding noise. */
const DEPENDENT = 1e-20;

function difference(a: Float64Array, b: Float64Array): Float64Array {
  const result = a.slice();
  addMultiple(result, -1, b);
  return result;
}

/**
 * Anderson (1965) acceleration of x ← G(x). The function returned takes x and G(x), and gives the next x: the affine
 * combination of the images so far whose residuals G(x) − x combine to the least norm. It starts afresh after `memory`
 * steps. On a linear map it is GMRES, so it also finds fixed points that repel the plain iteration. `weights` multiply
 * the residuals in that norm.
 */
export function andersonMixer(
  memory: number,
  weights?: Float64Array,
): (x: Float64Array, image: Float64Array) => Float64Array {
  let kept: { images: Float64Array; residuals: Float64Array; square: number }[] = [];
  let last: { image: Float64Array; residual: Float64Array } | undefined;
  return (x, image) => {
    const residual = difference(image, x);
    if (weights) for (let i = 0; i < x.length; i++) residual[i] *= weights[i];
    const before = last;
    last = { image, residual };
    if (kept.length === memory) kept = [];
    if (before) {
      const images = difference(image, before.image);
      const residuals = difference(residual, before.residual);
      const whole = dot(residuals, residuals);
      for (const earlier of kept) {
        const overlap = dot(residuals, earlier.residuals) / earlier.square;
        addMultiple(residuals, -overlap, earlier.residuals);
        addMultiple(images, -overlap, earlier.images);
      }
      const square = dot(residuals, residuals);
      if (square > DEPENDENT * whole) kept.push({ images, residuals, square });
      else kept = [];
    }
    const next = image.slice();
    for (const step of kept) addMultiple(next, -dot(residual, step.residuals) / step.square, step.images);
    return next;
  };
}

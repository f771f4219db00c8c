import { type Complex, complex, minus, over, plus, squaredModulus, times } from './complex';

/** An eigenvalue. An infinite one has the modulus Infinity. */
export interface Root extends Complex {
  readonly modulus: number;
}

/** A root counts as a unit root if its modulus is within this of 1, as in Dynare. */
export const UNIT_ROOT_MARGIN = 1e-6;
/** Only roots this near the unit circle, and each other, are examined for being one repeated root. */
const NEAR = 0.05;
/** The error that rounding may leave in a coefficient of the characteristic polynomial, for each root. */
const ROUNDING = 1e-12;

export function rootOf({ real, imaginary }: Complex): Root {
  return { real, imaginary, modulus: Math.hypot(real, imaginary) };
}

/** 1/λ, which is infinite for a root of 0. */
export function reciprocalRoot(root: Root): Root {
  return rootOf(squaredModulus(root) > 0 ? over(complex(1, 0), root) : complex(Infinity, 0));
}

/** Whether a root of this modulus lies on the unit circle. */
export function isUnitRoot(modulus: number): boolean {
  return Math.abs(modulus - 1) <= UNIT_ROOT_MARGIN;
}

/** The mean μ of some roots, if Π (λ − root) is (λ − μ)ᵏ up to rounding: that is, if every Σ (root − μ)ᵖ vanishes. */
function commonRoot(roots: readonly Root[]): Root | undefined {
  const mean = times(roots.reduce<Complex>(plus, complex(0, 0)), complex(1 / roots.length, 0));
  const offsets = roots.map((root) => minus(root, mean));
  let powers = offsets;
  for (let p = 2; p <= roots.length; p++) {
    powers = powers.map((power, i) => times(power, offsets[i]));
    if (squaredModulus(powers.reduce(plus)) > (ROUNDING * roots.length) ** 2) return undefined;
    if (powers.every((power) => squaredModulus(power) < ROUNDING ** 2)) break;
  }
  return rootOf(mean);
}

/**
 * The same roots, with repeated ones near the unit circle made equal again. Rounding of size ε splits a root of
 * multiplicity k into a ring of radius ε^(1/k), which for a triple unit root reaches past the margin on both sides.
 * The mean of the ring is still accurate to ε.
 */
export function joinRepeatedRoots(roots: readonly Root[]): Root[] {
  const joined = [...roots];
  const open = new Set([...roots.keys()].filter((i) => Math.abs(roots[i].modulus - 1) < NEAR));
  for (const first of open) {
    if (isUnitRoot(roots[first].modulus)) continue;
    const distance = (i: number): number => Math.sqrt(squaredModulus(minus(roots[i], roots[first])));
    // A ring matters only if it reaches the unit circle.
    const ring = [...open].filter((i) => distance(i) < NEAR).sort((i, j) => distance(i) - distance(j));
    const gap = Math.abs(roots[first].modulus - 1) - UNIT_ROOT_MARGIN;
    for (; ring.length > 1 && distance(ring[ring.length - 1]) >= gap; ring.pop()) {
      const common = commonRoot(ring.map((i) => roots[i]));
      if (!common) continue;
      for (const i of ring) {
        joined[i] = common;
        open.delete(i);
      }
      break;
    }
  }
  return joined;
}

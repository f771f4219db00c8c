import { type Axis, ChebyshevAxis, CubicAxis } from '../../numerics/approximation/axes';
import { type Basis, combinations } from '../../numerics/approximation/basis';
import { SmolyakBasis } from '../../numerics/approximation/smolyak-basis';
import { TensorBasis } from '../../numerics/approximation/tensor-basis';
import { InputError } from '../../support/errors';
import { lazy } from '../../support/lazy';

/** Where the residual is evaluated, and with which weights. */
export interface Nodes {
  readonly places: readonly Float64Array[];
  readonly weights: readonly number[];
}

/** A basis, and the weighting that turns a residual function into one equation for each of its functions. */
export interface Discretization {
  /** The method in words. */
  readonly name: string;
  readonly basis: Basis;
  /**
   * Collocation makes the residual zero at each node. Galerkin makes it orthogonal to each basis function. Least squares
   * makes it as small as it can be at more nodes than there are functions.
   */
  readonly weighting: 'collocation' | 'galerkin' | 'least-squares';
  /** How Newton's linear systems are solved, for so many functions. A large Smolyak system needs no matrix at all. */
  jacobianFor(functions: number): 'dense' | 'banded' | 'matrix-free';
  /** Whether it is a Smolyak grid, whose roots are often missing where a tensor grid has them. */
  readonly isSparse?: boolean;
  nodes(): Nodes;
}

const MOST_BASIS_FUNCTIONS = 100_000;
const MOST_NODES = 1_000_000;
/** Up to this many unknowns, factorizing a Smolyak system is quicker than iterating on it. */
const FEW_UNKNOWNS = 2500;

function collocationNodes(basis: Basis): Nodes {
  const places = basis.grid();
  return { places, weights: places.map(() => 1) };
}

function quadratureNodes(axes: readonly Axis[], count: number | undefined): Nodes {
  const rules = axes.map((axis) => axis.quadrature(count));
  const weights = Array.from(combinations(rules.map((rule) => rule.weights)), (factors) =>
    factors.reduce((a, b) => a * b, 1),
  );
  return { places: [...combinations(rules.map((rule) => rule.nodes))], weights };
}

interface TensorOptions {
  readonly weighting: 'collocation' | 'galerkin';
  /** Keep only the products whose total degree is within that of the longest axis. */
  readonly complete?: boolean;
  /** For Galerkin's integrals: on each Chebyshev axis, or in each element. */
  readonly nodes?: number;
}

/** Products of the axes' functions, refused if they are too many to build. */
export function tensorDiscretization(
  axes: readonly Axis[],
  { weighting, complete, nodes }: TensorOptions,
): Discretization {
  const product = (count: (axis: Axis) => number): number => axes.reduce((total, axis) => total * count(axis), 1);
  if (
    product(({ size }) => size) > MOST_BASIS_FUNCTIONS ||
    (weighting === 'galerkin' && product((axis) => axis.quadrature(nodes).nodes.length) > MOST_NODES)
  ) {
    throw new InputError(
      `The limits are ${MOST_BASIS_FUNCTIONS} grid points and ${MOST_NODES} Galerkin nodes. Use a smaller basis.`,
    );
  }
  if (nodes !== undefined && axes.some((axis) => axis.quadrature(nodes).nodes.length < axis.size)) {
    throw new InputError(
      `${nodes} nodes are too few for this basis: each axis needs at least as many as it has functions.`,
    );
  }
  const degree = complete ? Math.max(0, ...axes.map(({ size }) => size - 1)) : Infinity;
  const basis = new TensorBasis(axes, degree);
  const isElements = basis.isLocal && axes.every(({ support }) => support <= 2);
  const isCubic = axes.some((axis) => axis instanceof CubicAxis);
  const shape = complete ? `complete degree ${degree}` : axes.map(({ size }) => size).join(' × ') || '1';
  const polynomials = weighting === 'galerkin' ? 'Galerkin' : 'Chebyshev collocation';
  const method = isElements ? 'Finite elements' : isCubic ? 'Piecewise cubics' : polynomials;
  return {
    name: `${method} (${shape})`,
    basis,
    weighting,
    jacobianFor: () => (isElements ? 'banded' : 'dense'),
    nodes: lazy(() => (weighting === 'galerkin' ? quadratureNodes(axes, nodes) : collocationNodes(basis))),
  };
}

/** Collocation on a Smolyak grid. */
export function smolyakDiscretization(ranges: readonly (readonly [number, number])[], level: number): Discretization {
  const basis = new SmolyakBasis(
    ranges.map(([low, high]) => ({ low, high })),
    level,
  );
  return {
    name: `Smolyak collocation (level ${level}, ${basis.size} points)`,
    basis,
    weighting: 'collocation',
    isSparse: true,
    jacobianFor: (functions) => (basis.size * functions > FEW_UNKNOWNS ? 'matrix-free' : 'dense'),
    nodes: lazy(() => collocationNodes(basis)),
  };
}

/** Least squares at given places, on a complete basis of polynomials over the box that just holds them. */
export function leastSquaresDiscretization(places: readonly Float64Array[], degree: number): Discretization {
  const axes = Array.from(places[0], (_, d) => {
    const along = places.map((place) => place[d]);
    return new ChebyshevAxis(degree + 1, Math.min(-1, ...along), Math.max(1, ...along));
  });
  return {
    name: `Least squares on the ergodic set (complete degree ${degree})`,
    basis: new TensorBasis(axes, degree),
    weighting: 'least-squares',
    jacobianFor: () => 'dense',
    nodes: () => ({ places, weights: places.map(() => 1) }),
  };
}

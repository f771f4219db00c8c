import type { Support } from '../../numerics/approximation/basis';
import { type Factorization, maxAbs } from '../../numerics/linear/dense';
import type { OverdeterminedSystem } from '../../numerics/roots/levenberg-marquardt';
import type { NewtonSystem } from '../../numerics/roots/newton';
import { bandedAssembly, denseAssembly, NodeRows } from './assembly';
import type { Discretization } from './discretization';
import type { ConditionBlock, ProjectionEquations } from './equations';
import { AveragedJacobian, matrixFreeSolver } from './matrix-free';
import { type Coefficients, type DrawVisitor, ResidualFunction } from './residual';

const LARGE = 500;
/** The residuals have no units. */
const ROUNDING = 1e-14;

/**
 * The weighted residuals of one block, as functions of its coefficients a:
 *
 *     Σ weightₙ ψᵢ(xₙ) R(xₙ; a) = 0    for each test function ψᵢ.
 *
 * Under Galerkin ψᵢ is the basis function φᵢ. Under collocation it is 1 at node i and 0 at the others. The unknowns run
 * over basis functions and then the block's functions, so that neighbours on the axes are neighbours in the matrix.
 */
export class WeightedResiduals implements NewtonSystem {
  private readonly residual: ResidualFunction;
  private readonly count: number;

  /** `coefficients` holds those of every function. The block's own are overwritten by each trial. */
  constructor(
    private readonly equations: ProjectionEquations,
    private readonly block: ConditionBlock,
    private readonly discretization: Discretization,
    private readonly coefficients: Coefficients,
  ) {
    this.count = block.functions.length;
    this.residual = new ResidualFunction(equations, block, discretization.basis, coefficients);
  }

  /** The block's coefficients as one vector. */
  unknowns(): Float64Array {
    const { block, count } = this;
    return new Float64Array(this.discretization.basis.size * count).map(
      (_, i) => this.coefficients[block.functions[i % count]][Math.floor(i / count)],
    );
  }

  setUnknowns(x: Float64Array): void {
    const { block, count } = this;
    x.forEach((value, i) => (this.coefficients[block.functions[i % count]][Math.floor(i / count)] = value));
  }

  /** Whether a large collocation system holds to rounding at its first guess, so that factorizing it would be wasted. */
  holdsAlready(): boolean {
    const x = this.unknowns();
    if (this.discretization.weighting !== 'collocation' || x.length < LARGE) return false;
    const out = new Float64Array(x.length);
    this.residuals(x, out);
    return maxAbs(out) < ROUNDING;
  }

  residuals(x: Float64Array, out: Float64Array): void {
    const { count } = this;
    const { value } = this.residual;
    out.fill(0);
    this.visitNodes(x, undefined, ({ indices, values }, weight) => {
      for (let i = 0; i < indices.length; i++) {
        for (let c = 0; c < count; c++) out[indices[i] * count + c] += weight * values[i] * value[c];
      }
    });
  }

  linearize(x: Float64Array): Factorization {
    const { count, residual } = this;
    const { basis, jacobianFor } = this.discretization;
    const jacobian = jacobianFor(count);
    if (jacobian === 'matrix-free') {
      const averaged = new AveragedJacobian(basis, count);
      this.visitNodes(x, averaged.addDraw, () => averaged.finishNode(residual));
      return matrixFreeSolver(this, x, averaged);
    }
    const assembly = (jacobian === 'banded' ? bandedAssembly : denseAssembly)(basis.size, count);
    this.visitRows(x, (tests, weight, rows) => assembly.add(tests, weight, rows));
    this.equations.work.factorize(x.length, jacobian === 'banded' ? x.length ** (2 / 3) : x.length);
    return assembly.factorize();
  }

  /** The residual at each node by itself, with its derivatives: what least squares minimises. */
  atNodes(): OverdeterminedSystem {
    const length = this.discretization.nodes().places.length * this.count;
    return {
      residuals: (x) => {
        const out = new Float64Array(length);
        this.residuals(x, out);
        return out;
      },
      jacobian: (x) => {
        const matrix = new Float64Array(length * x.length);
        this.visitRows(x, ({ indices: [node] }, _, { entries }) => matrix.set(entries, node * entries.length));
        return matrix;
      },
    };
  }

  /** `visitNodes`, with the derivatives of the residual at each node in all the coefficients. */
  private visitRows(x: Float64Array, visit: (tests: Support, weight: number, rows: NodeRows) => void): void {
    const { basis } = this.discretization;
    const rows = new NodeRows(basis.size, this.count);
    this.visitNodes(
      x,
      (weight, ahead, slopes) => rows.add(ahead.support(), slopes, weight),
      (tests, weight) => {
        rows.add(basis.support(), this.residual.byToday, 1);
        visit(tests, weight, rows);
        rows.clear();
      },
    );
  }

  /** Evaluates the residual at each node, and then calls `visit` with the test functions there and the node's weight. */
  private visitNodes(
    x: Float64Array,
    onDraw: DrawVisitor | undefined,
    visit: (tests: Support, weight: number) => void,
  ): void {
    const { basis, weighting } = this.discretization;
    const { places, weights } = this.discretization.nodes();
    const single = { indices: new Int32Array(1), values: Float64Array.of(1) };
    this.setUnknowns(x);
    for (let node = 0; node < places.length; node++) {
      this.residual.evaluate(places[node], onDraw);
      single.indices[0] = node;
      visit(weighting === 'galerkin' ? basis.support() : single, weights[node]);
    }
  }
}

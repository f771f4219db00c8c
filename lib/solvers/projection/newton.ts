import { levenbergMarquardt } from '../../numerics/roots/levenberg-marquardt';
import { newton } from '../../numerics/roots/newton';
import { startProgress } from '../../support/notices';
import type { Discretization } from './discretization';
import type { ProjectionEquations } from './equations';
import type { Coefficients } from './residual';
import { WeightedResiduals } from './system';

const NEWTON = { maxIterations: 15, leastDamping: 1 / 64 };
/** Without a matrix each step is costly, so it gives up sooner. The last correction gains three digits more than this. */
const MATRIX_FREE_NEWTON = { maxIterations: 6, leastDamping: 1 / 2, tolerance: 1e-8 };

/** Newton's method on all the coefficients of each block in turn. It overwrites `coefficients`, or throws. */
export function solveByNewton(
  equations: ProjectionEquations,
  discretization: Discretization,
  coefficients: Coefficients,
  tolerance: number,
): Coefficients {
  const report = startProgress('Projection');
  const onIteration = (_: number, residual: number): void =>
    report(`${discretization.basis.size} basis functions, residual ${residual.toExponential(0)}`);
  for (const block of equations.blocks()) {
    const isMatrixFree = discretization.jacobianFor(block.functions.length) === 'matrix-free';
    const limits = isMatrixFree ? MATRIX_FREE_NEWTON : { ...NEWTON, tolerance };
    const system = new WeightedResiduals(equations, block, discretization, coefficients);
    if (system.holdsAlready()) continue;
    const { root, iterations } =
      discretization.weighting === 'least-squares'
        ? levenbergMarquardt(system.atNodes(), system.unknowns())
        : newton(system, system.unknowns(), { ...limits, onIteration });
    system.setUnknowns(root);
    equations.work.iterations += iterations;
  }
  return coefficients;
}

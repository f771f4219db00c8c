import type { ProjectionMethod } from '../solvers/projection/options';
import { project } from '../solvers/projection/project';
import type { Method } from './economy';

/** A projection method with its defaults. `--order` fixes the degree of the polynomials, or a Smolyak grid's level. */
export function projectionMethod(method: ProjectionMethod): Method {
  return {
    takesOrder: method !== 'finite-elements',
    solve: (model, { points, order }) =>
      project(model, { method, points, [method === 'smolyak' ? 'level' : 'degree']: order }),
  };
}

/** Time iteration on a grid of its own. */
export const timeIterationMethod: Method = {
  takesOrder: false,
  solve: (model, { points }) => project(model, { solver: 'time-iteration', points }),
};

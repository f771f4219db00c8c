import { stochasticTaylor } from '../solvers/stochastic-taylor';
import { burnsideExact } from './burnside-exact';
import type { Method } from './economy';

export const burnsideExactMethod: Method = { solve: burnsideExact };

export const stochasticTaylorMethod: Method = {
  takesOrder: true,
  solve: (model, { order }) => stochasticTaylor(model, { order }),
};

import { lognormalPrices } from '../solvers/lognormal/lognormal';
import { perturb } from '../solvers/perturbation/perturb';
import type { Method } from './economy';

/** Loglinear quantities, with lognormal prices for the bond and the stock. */
export const jermannLognormalMethod: Method = {
  solve: (model) =>
    lognormalPrices(perturb(model, { logs: true }), {
      discountFactor: 'beta*mu(+1)/mu',
      bond: 'pf',
      stock: 'p',
      dividend: 'd',
    }),
};

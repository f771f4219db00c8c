import { defineModel } from '../lib/model/define';

/** Log utility and full depreciation, so k = αβ exp(z) k(-1)^α exactly. */
export const brockMirman = defineModel({
  name: 'Brock–Mirman',
  variables: 'c k z',
  shocks: 'e',
  parameters: { alpha: 0.36, beta: 0.96, rho: 0.9, sigma: 0.02 },
  equations: {
    Euler: '1/c = beta*alpha*exp(z(+1))*k^(alpha-1)/c(+1)',
    Resources: 'c + k = exp(z)*k(-1)^alpha',
    Productivity: 'z = rho*z(-1) + sigma*e',
  },
  guess: { c: 0.4, k: 0.2 },
});

/** Correlated shocks, a linear and a nonlinear process, a shock inside an equation, and complex roots. */
export const twoShock = defineModel({
  variables: 'c k a g r',
  shocks: 'ea eg',
  parameters: { alpha: 0.33, beta: 0.97, delta: 0.08, gamma: 3, habit: 0.4 },
  equations: [
    '(c-habit*c(-1))^(-gamma) = beta*(c(+1)-habit*c)^(-gamma)*(1+r(+1))',
    'r = alpha*exp(a)*k(-1)^(alpha-1) - delta*exp(eg)',
    'c + k + 0.2*g = exp(a)*k(-1)^alpha + (1-delta*exp(eg))*k(-1)',
    'a = 1.2*a(-1) - 0.5*a(-2) + ea',
    'log(g) = 0.8*log(g(-1)) + 0.1*a(-1) + eg',
  ],
  steadyState: {
    r: '1/beta - 1',
    k: '(alpha/(r+delta))^(1/(1-alpha))',
    c: 'k^alpha - delta*k - 0.2',
    a: 0,
    g: 1,
  },
  covariance: [
    [0.0004, 0.0003],
    [0.0003, 0.0025],
  ],
});

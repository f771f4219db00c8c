import { defineModel } from '../model/define';
import type { Model } from '../model/model';
import { DEVIATION, DISCOUNT, FRACTION, PERSISTENCE, POSITIVE, SHARE, within } from './ranges';

/**
 * The growth model with Epstein–Zin utility, at the benchmark that gives the tables of Caldara, Fernández-Villaverde,
 * Rubio-Ramírez and Yao (2009): ζ = 0.3, and the ν at which hours are 1/3.
 *
 * The recursion is written in ratios near 1, so no power overflows at high risk aversion, and with the Box–Cox
 * transform (x^λ − 1)/λ, so that ψ = 1 and γ = 1 are ordinary values.
 */
export const recursiveGrowth: Model = defineModel({
  name: 'recursive-growth',
  variables: 'c l k y i z V W rf',
  shocks: 'e',
  parameters: {
    beta: 0.991,
    gamma: 5,
    psi: 0.5,
    nu: 0.3621843141705118,
    zeta: 0.3,
    delta: 0.0196,
    lambda: 0.95,
    sigma: 0.007,
  },
  locals: {
    kernel: 'beta*(c(+1)/c)^(nu*(1-1/psi)-1)*((1-l(+1))/(1-l))^((1-nu)*(1-1/psi))*(V(+1)/W)^(1/psi-gamma)',
  },
  equations: {
    Value: '0 = (1-beta)*boxcox(c^nu*(1-l)^(1-nu)/V, 1-1/psi) + beta*boxcox(W/V, 1-1/psi)',
    'Certainty equivalent': '0 = boxcox(V(+1)/W, 1-gamma)',
    Euler: '1 = kernel*(1-delta+zeta*y(+1)/k)',
    Bond: '1/(1+rf) = kernel',
    'Labour supply': '(1-nu)*c/(1-l) = nu*(1-zeta)*y/l',
    Production: 'y = exp(z)*k(-1)^zeta*l^(1-zeta)',
    Resources: 'y = c + i',
    Capital: 'k = (1-delta)*k(-1) + i',
    Productivity: 'z = lambda*z(-1) + sigma*e',
  },
  steadyState: {
    capitalToOutput: 'zeta/(1/beta-1+delta)',
    l: 'nu*(1-zeta)/(nu*(1-zeta)+(1-nu)*(1-delta*capitalToOutput))',
    y: 'capitalToOutput^(zeta/(1-zeta))*l',
    k: 'capitalToOutput*y',
    i: 'delta*k',
    c: 'y - i',
    z: 0,
    V: 'c^nu*(1-l)^(1-nu)',
    W: 'V',
    rf: '1/beta - 1',
  },
  labels: {
    c: { description: 'consumption' },
    l: { description: 'hours' },
    k: { description: 'end-of-period capital' },
    y: { description: 'output' },
    i: { description: 'investment' },
    z: { description: 'log productivity' },
    V: { description: 'value' },
    W: { description: "certainty equivalent of tomorrow's value" },
    rf: { latex: 'r^f', description: 'net risk-free rate from today to tomorrow' },
    e: { latex: '\\varepsilon' },
    beta: { description: 'discount factor' },
    gamma: { description: 'risk aversion' },
    psi: { description: 'elasticity of intertemporal substitution' },
    nu: { description: 'weight of consumption in utility' },
    zeta: { description: 'capital share' },
    delta: { description: 'depreciation rate' },
    lambda: { description: 'persistence of productivity' },
    sigma: { description: 'standard deviation of its innovation' },
  },
  check: within({
    beta: DISCOUNT,
    gamma: POSITIVE,
    psi: POSITIVE,
    nu: SHARE,
    zeta: SHARE,
    delta: FRACTION,
    lambda: PERSISTENCE,
    sigma: DEVIATION,
  }),
});

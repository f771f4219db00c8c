import type { ModelDefinition } from '../lib/model/define';

/** A model, and the value of one variable at one point, which is known without `project`. */
export interface KnownAnswer {
  readonly model: ModelDefinition;
  readonly variable: string;
  readonly point?: Readonly<Record<string, number>>;
  readonly value: number;
}

/** A tree whose dividend grows by `growth`. Its price is q/(1 − q) times the dividend, where q = 0.97 E exp(−3 g). */
const tree = (shocks: string, growth: string, value: number): KnownAnswer => ({
  model: {
    variables: 'g pd rf',
    shocks,
    equations: [`g = ${growth}`, 'pd = 0.97*exp(-3*g(+1))*(1 + pd(+1))', '1 = 0.97*exp(-4*g(+1))*rf'],
    guess: { pd: 10, rf: 1 },
  },
  variable: 'pd',
  value,
});

/** Economies with rare events, high risk aversion, constraints or no steady state. The tests solve the same ones. */
export const HARD_ECONOMIES: Readonly<Record<string, KnownAnswer>> = {
  disaster: tree('u', '0.025 + log(0.6)*(u > 2.12007168974215)', 21.4412),
  'smooth-disaster': tree('u', '0.025 + log(0.6)/(1 + exp(-20*(u - 2.12)))', 19.6627),
  'three-shock-disaster': tree('e v u', '0.025 + 0.02*e + 0.01*v + log(0.6)*(u > 2.5758293035489)', 11.2409),
  // The log of value over consumption is affine in x.
  'long-run-risk': {
    model: {
      variables: 'v x dc',
      shocks: 'e u w',
      equations: [
        'x = 0.9*x(-1) + 0.005*e',
        'dc = 0.02 + x(-1) + 0.02*u + 0.01*w',
        '1 = exp(-29*(v(+1) + dc(+1) - v/0.98))',
      ],
    },
    variable: 'v',
    value: 49 * (0.02 - 14.5 * (0.0005 + ((0.98 / (1 - 0.98 * 0.9)) * 0.005) ** 2)),
  },
  // This and the next are by the method of endogenous grid points.
  'borrowing-limit': {
    model: {
      variables: 'c a z mu',
      shocks: 'e',
      equations: [
        'c^(-2) = 0.969*c(+1)^(-2) + mu',
        'min(a, mu) = 0',
        'c + a = 1.02*a(-1) + exp(z)',
        'z = 0.9*z(-1) + 0.2*e',
      ],
      guess: { c: 1, mu: 0.03 },
    },
    variable: 'c',
    point: { 'a(-1)': 2, z: -0.458831 },
    value: 0.93934,
  },
  storage: {
    model: {
      variables: 'p s x h Ep',
      shocks: 'e',
      equations: [
        'h = exp(0.1*e)',
        'x = 0.98*s(-1) + h',
        'p = (x - s)^(-2)',
        'min(s, p - Ep*0.98/1.05) = 0',
        'Ep = p(+1)',
      ],
      guess: { p: 1, x: 1, h: 1, Ep: 1 },
    },
    variable: 'p',
    point: { 's(-1)': 0.1 / 0.98, h: 1 },
    value: 0.9137,
  },
  // By plain time iteration on 1,400 × 41 points. The Blanchard–Kahn conditions fail.
  'sudden-stop': {
    model: {
      variables: 'c b p mu z',
      shocks: 'e',
      equations: [
        'c^(-1.31) = 0.91*1.04*c(+1)^(-1.31) + mu',
        'c + b = exp(z) + 1.04*b(-1)',
        'p = 0.69/0.31*c',
        'min(mu, b + 0.32*(p + exp(z))) = 0',
        'z = 0.54*z(-1) + 0.05*e',
      ],
      guess: { c: 0.96, b: -1, p: 2.1, mu: 0.05 },
    },
    variable: 'c',
    point: { 'b(-1)': -0.9 },
    value: 1.0033,
  },
  // By bisection on the first-order condition. There is no steady state.
  portfolio: {
    model: {
      variables: 'a R',
      shocks: 'e',
      equations: ['R = exp(0.05 + 0.18*e)', '0 = (1.02 + a*(R(+1) - 1.02))^(-5)*(R(+1) - 1.02)'],
      guess: { a: 0.3, R: 1.05 },
    },
    variable: 'a',
    value: 0.285041,
  },
};

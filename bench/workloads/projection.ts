import type { ProjectionOptions } from '../../lib';
import { inNode, type Tools } from '../contenders';
import type { Workload } from '../workload';

interface Setting {
  readonly economy: 'growth' | 'recursiveGrowth' | 'jermann';
  readonly parameters?: Readonly<Record<string, number>>;
  readonly options: ProjectionOptions;
  /** The states of a Tauchen chain, if the method uses one. */
  readonly states?: number;
}

/** Consumption and capital at the steady state. */
function solve({ kit, time }: Tools, { economy, parameters = {}, options, states }: Setting): number[] {
  const model = kit[economy].with(parameters);
  const expectation = states
    ? kit.tauchen({ states, persistence: 0.95, deviation: model.parameters.sigma })
    : undefined;
  const { c, k } = time(() => kit.project(model, { ...options, expectation })).at();
  return [c, k];
}

const knots = (count: number, at: (share: number) => number): number[] =>
  Array.from({ length: count }, (_, i) => at(i / (count - 1)));
const finiteElements = (deviation: number): ProjectionOptions => ({
  method: 'finite-elements',
  approximate: ['l'],
  axes: {
    'k(-1)': { knots: knots(71, (share) => 2 * 100 ** share) },
    'tanh(z)': { knots: knots(31, (share) => Math.tanh(1.6 * deviation * Math.sinh(4 * share - 2))) },
  },
});
const onChain = (range: [number, number]): ProjectionOptions => ({
  approximate: ['l', 'V'],
  axes: { 'k(-1)': { range, polynomials: 28 }, z: {} },
});

function workload(
  name: string,
  description: string,
  setting: Setting,
  known: Pick<Workload, 'expected' | 'tolerance' | 'target'>,
): Workload {
  return { name: `projection-${name}`, description, ours: inNode('project', solve, setting), ...known };
}

// The known answers are the true solution. The tolerances are the error of each paper's basis or chain.
export const workloads: readonly Workload[] = [
  workload(
    'acedanski',
    'Galerkin on jermann, 168 unknowns and 8,000 nodes, and then both asset prices',
    {
      economy: 'jermann',
      options: {
        method: 'galerkin',
        approximate: ['log(q)', 'log(((c - chi*c(-1))^(-nu) - mu)/(chi*beta))'],
        axes: {
          'log(c(-1)) - 0.326*log(k(-1)) - 0.572*z': { range: [-0.127, -0.047] },
          'log(k(-1))': { range: [3.97, 4.53] },
          z: { range: [-0.15, 0.15] },
        },
        degree: 6,
        nodes: 20,
      },
    },
    { expected: [3.66361, 70.171452], tolerance: 1e-5, target: { seconds: 5 } },
  ),
  workload(
    'aruoba-elements',
    'finite elements on growth, 71 × 31',
    { economy: 'growth', options: finiteElements(0.0224) },
    { expected: [1.288309, 23.140872], tolerance: 1e-4, target: { seconds: 5 } },
  ),
  workload(
    'aruoba-elements-extreme',
    'the same with τ = 50 and σ = 0.035',
    { economy: 'growth', parameters: { tau: 50, sigma: 0.035 }, options: finiteElements(0.112) },
    { expected: [1.248192, 23.219741], tolerance: 1e-3, target: { seconds: 5 } },
  ),
  workload(
    'aruoba-chebyshev',
    'collocation on growth, 11 × 9, adding one polynomial at a time',
    {
      economy: 'growth',
      options: {
        approximate: ['l'],
        axes: { 'k(-1)': { range: [10, 40], polynomials: 11, from: 3 }, z: { range: [-0.067, 0.067], polynomials: 9 } },
      },
    },
    { expected: [1.288309, 23.140872], tolerance: 1e-6, target: { seconds: 0.5 } },
  ),
  workload(
    'caldara',
    'collocation on recursive-growth, 2,296 unknowns',
    { economy: 'recursiveGrowth', options: onChain([7, 12]), states: 41 },
    { expected: [0.724667, 9.535336], tolerance: 5e-5, target: { seconds: 3 } },
  ),
  workload(
    'caldara-extreme',
    'the same with γ = 40 and σ = 0.035',
    { economy: 'recursiveGrowth', parameters: { gamma: 40, sigma: 0.035 }, options: onChain([3, 26.5]), states: 41 },
    { expected: [0.711498, 9.563093], tolerance: 5e-3, target: { seconds: 3 } },
  ),
];

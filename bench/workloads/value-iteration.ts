import { inNode, type Tools } from '../contenders';
import { type Contender, TENFOLD, type Workload } from '../workload';

interface Setting {
  readonly economy: 'growth' | 'recursiveGrowth';
  readonly parameters: Readonly<Record<string, number>>;
  readonly gridSize: number;
  readonly states: number;
  readonly domain: readonly [number, number];
}

/** Consumption, hours and capital at the steady state, by the papers' method: linear interpolation on an even grid. */
function solve({ kit, time }: Tools, { economy, parameters, gridSize, states, domain }: Setting): number[] {
  const model = kit[economy].with(parameters);
  const problem = kit[`${economy}Bellman`](model);
  const chain = kit.tauchen({ states, persistence: 0.95, deviation: model.parameters.sigma });
  const { c, l, k } = time(() =>
    kit.valueIteration(problem, { gridSize, domain, chain, interpolation: 'linear' }),
  ).at();
  return [c, l, k];
}

const solver = (setting: Setting): Contender =>
  inNode(`${setting.gridSize} × ${setting.states} points`, solve, setting);

const aruoba: Setting = { economy: 'growth', parameters: {}, gridSize: 25_000, states: 40, domain: [15, 32] };
const aruobaExtreme: Setting = { ...aruoba, parameters: { tau: 50, sigma: 0.035 }, domain: [2, 200] };
const caldara: Setting = { economy: 'recursiveGrowth', parameters: {}, gridSize: 3000, states: 41, domain: [7, 12] };
const caldaraExtreme: Setting = { ...caldara, parameters: { gamma: 40, sigma: 0.035 }, domain: [3, 26.5] };

// The known answers are the true solution, from Chebyshev collocation. The tolerances are the bias of Tauchen's chain.
export const workloads: readonly Workload[] = [
  {
    name: 'value-iteration-aruoba-benchmark',
    description: 'growth on a million points',
    ours: solver(aruoba),
    expected: [1.288309, 0.310542, 23.140872],
    tolerance: 5e-5,
    target: { seconds: 20, megabytes: 500 },
  },
  {
    name: 'value-iteration-aruoba-extreme',
    description: 'the same with τ = 50 and σ = 0.035',
    ours: solver(aruobaExtreme),
    expected: [1.248192, 0.322141, 23.219741],
    tolerance: 5e-3,
    target: { seconds: 20, megabytes: 500 },
    rounds: 3,
  },
  {
    name: 'value-iteration-caldara-benchmark',
    description: 'recursive-growth on 123,000 points',
    ours: solver(caldara),
    expected: [0.724667, 0.33337, 9.535336],
    tolerance: 5e-5,
    target: { seconds: 3 },
  },
  {
    name: 'value-iteration-caldara-extreme',
    description: 'the same with γ = 40 and σ = 0.035',
    ours: solver(caldaraExtreme),
    expected: [0.711498, 0.341016, 9.563093],
    tolerance: 5e-3,
    target: { seconds: 3 },
  },
  {
    name: 'tenfold-grid',
    description: 'value iteration on the extreme case of growth, with ten times the nodes',
    ours: solver({ ...aruobaExtreme, gridSize: 100_000 }),
    peer: solver({ ...aruobaExtreme, gridSize: 10_000 }),
    tolerance: 1e-3,
    target: { growth: TENFOLD },
    rounds: 3,
  },
];

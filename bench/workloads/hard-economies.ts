import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { inNode, timeProcess, type Tools, unlessInstalled } from '../contenders';
import { HARD_ECONOMIES, type KnownAnswer } from '../hard-economies';
import type { Contender, Workload } from '../workload';

/** The answer with no options, over the known one. */
function solve({ kit, time }: Tools, { model, variable, point, value }: KnownAnswer): number[] {
  return [time(() => kit.project(kit.defineModel(model))).at(point)[variable] / value];
}

/** The borrowing limit on the grid, and with the rule of expectation, of peers/time-iteration.c. */
function solveOnGrid({ kit, time }: Tools, { model, variable, point }: KnownAnswer): number[] {
  const spaced = (count: number, at: (share: number) => number): Float64Array =>
    Float64Array.from({ length: count }, (_, i) => at(i / (count - 1)));
  const nodes = spaced(41, (share) => 5 * (2 * share - 1));
  const densities = nodes.map((x) => Math.exp((-x * x) / 2));
  const total = densities.reduce((sum, density) => sum + density);
  const solution = time(() =>
    kit.project(kit.defineModel(model), {
      solver: 'time-iteration',
      method: 'finite-elements',
      axes: {
        'a(-1)': { knots: spaced(200, (share) => 50 * share ** 3) },
        z: { knots: spaced(121, (share) => 2.1 * (2 * share - 1)) },
      },
      expectation: { nodes, weights: densities.map((density) => density / total) },
    }),
  );
  return [solution.at(point)[variable]];
}

const plainLoop: Contender = {
  label: 'C, cc -O3',
  missing: unlessInstalled('cc'),
  async run(folder) {
    const program = join(folder, 'time-iteration');
    execFileSync('cc', ['-O3', '-o', program, join(__dirname, '../peers/time-iteration.c'), '-lm']);
    const { output, ...cost } = await timeProcess(program, [], folder);
    return { ...cost, answer: [Number(output)] };
  },
};

export const workloads: readonly Workload[] = [
  ...Object.entries(HARD_ECONOMIES).map(([name, known]) => ({
    name: `hard-${name}`,
    description: `${known.variable} from project with no options, over its known value`,
    ours: inNode('project', solve, known),
    expected: [1],
    tolerance: 2e-3,
    target: { seconds: 5 },
    rounds: 3,
  })),
  {
    name: 'time-iteration-textbook',
    description: 'a borrowing limit on 200 × 121 knots, with 41 draws',
    ours: inNode('project', solveOnGrid, HARD_ECONOMIES['borrowing-limit']),
    peer: plainLoop,
    expected: [HARD_ECONOMIES['borrowing-limit'].value],
    // The loop interpolates consumption and the kit marginal utility, so their errors differ.
    tolerance: 2e-3,
    target: { speedup: 2 },
    rounds: 3,
  },
];

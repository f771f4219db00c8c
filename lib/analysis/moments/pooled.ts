import type { Values } from '../../model/model';
import { randomStream } from '../../numerics/probability/random';
import type { Solution } from '../../solvers/solution';
import { Simulator } from '../../solvers/simulator';
import { warn } from '../../support/notices';

/** Moments over all periods of all paths that stayed finite. They are NaN if none did. */
export interface PooledMoments {
  readonly mean: Values;
  readonly standardDeviation: Values;
  readonly explosive: number;
}

interface Design {
  readonly paths: number;
  readonly periods: number;
  readonly burnIn: number;
  readonly seed: number;
}

/**
 * Simulates the paths of `mapPaths` side by side, and keeps only running sums. A large rule is several times quicker
 * at many states together than at one after another.
 */
export function pooledMoments(solution: Solution, names: readonly string[], design: Design): PooledMoments {
  const { space, model } = solution;
  const { origin } = space;
  const width = origin.length;
  const states = new Float64Array(design.paths * space.size);
  const results = new Float64Array(design.paths * width);
  const state = new Float64Array(space.size);
  let paths = Array.from({ length: design.paths }, (_, index) => {
    const simulator = new Simulator(solution);
    const sums = new Float64Array(width);
    return {
      simulator,
      memory: simulator.start(),
      random: randomStream(design.seed, index),
      sums,
      squares: sums.slice(),
    };
  });
  const { pruned, remedy } = paths[0].simulator;

  for (let t = -design.burnIn; t < design.periods && paths.length > 0; t++) {
    paths.forEach(({ simulator, random }, p) => {
      simulator.draw(random);
      space.advance(simulator.variables, simulator.shocks, state);
      for (let i = 0; i < state.length; i++) states[p * state.length + i] = state[i];
    });
    // A pruned path depends on more than its state.
    if (!pruned) solution.evaluateMany(states, results, paths.length);
    paths = paths.filter(({ simulator, memory, sums, squares }, p) => {
      const { variables } = simulator;
      for (let i = 0; !pruned && i < width; i++) variables[i] = results[p * width + i];
      if (!(pruned ? simulator.step(memory) : simulator.isSound())) return false;
      for (let i = 0; t >= 0 && i < width; i++) {
        sums[i] += variables[i] - origin[i];
        squares[i] += (variables[i] - origin[i]) ** 2;
      }
      return true;
    });
  }

  const explosive = design.paths - paths.length;
  if (explosive > 0)
    warn(
      `${solution.method}: ${explosive} of ${design.paths} paths exploded or became undefined, and are left out. ${remedy}`,
    );
  const average = (kind: 'sums' | 'squares', i: number): number =>
    paths.reduce((total, path) => total + path[kind][i], 0) / (paths.length * design.periods);
  const byName = (value: (i: number) => number): Values =>
    Object.fromEntries(names.map((name) => [name, value(model.indexOf(name))]));
  return {
    mean: byName((i) => origin[i] + average('sums', i)),
    standardDeviation: byName((i) => Math.sqrt(Math.max(0, average('squares', i) - average('sums', i) ** 2))),
    explosive,
  };
}

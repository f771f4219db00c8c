import type { CompiledFunction } from '../model/compile';
import { isolate } from '../model/isolate';
import type { Values } from '../model/model';
import { historyOf } from '../model/point';
import type { StateSpace } from '../model/state-space';
import { Grid } from '../numerics/approximation/grid';
import type { MarkovChain } from '../numerics/probability/markov';
import type { RandomStream } from '../numerics/probability/random';
import { InputError } from '../support/errors';
import { scalesOf } from './check/scales';
import { chainCoordinate } from './expectation';
import { fluctuationsOf } from './fluctuations';
import type { Solution, Stepper } from './solution';
import { perturbationIn } from './wrapped';

/** A variable this many times its scale has exploded. */
const EXPLOSION = 1e12;

export interface SimulatorOptions {
  /** By default, what a Dynare file's `stoch_simul` asks for. */
  readonly pruning?: boolean;
  /** The process moves on this chain, and not by normal shocks. */
  readonly chain?: MarkovChain;
}

/** Writes the next period's shocks, given the variables of the last. A `sign` of −1 gives the antithetic draw. */
type Draw = (random: RandomStream, sign: number, previous: Float64Array, shocks: Float64Array) => void;

function normalShocks({ model }: StateSpace): Draw {
  const factor = model.shockFactor;
  const count = model.shocks.length;
  return (random, sign, _, shocks) => {
    for (let i = 0; i < count; i++) shocks[i] = sign * random.normal();
    for (let i = count - 1; i >= 0; i--) {
      let sum = 0;
      for (let j = 0; j <= i; j++) sum += factor[i * count + j] * shocks[j];
      shocks[i] = sum;
    }
  };
}

/**
 * One uniform draw picks the first state of the chain whose cumulative probability reaches it. The shock is then the
 * one that takes the model's own process there, so every kind of solution can follow a chain.
 */
function chainShocks(own: StateSpace, { nodes, transition }: MarkovChain): Draw {
  const { model } = own;
  const { structure } = model;
  const space = own.withAllProcesses();
  const name = space.keys[chainCoordinate(space)];
  const [{ equation }] = space.layout.processes;
  const formula = isolate(structure.residuals[equation], model.shocks[0]);
  if (!formula) throw new InputError(`A chain needs a law of ${name} that can be solved for its shock.`);
  const shockFor: CompiledFunction = model.compile([formula], [structure.layout.inputs[0], [name]]);
  const position = structure.indexOf(name);
  const grid = new Grid(nodes);
  const target = new Float64Array(1);
  return (random, sign, previous, shocks) => {
    const row = nodes.length * grid.nearest(previous[position]);
    const draw = sign > 0 ? random.uniform() : 1 - random.uniform();
    let next = 0;
    for (let reached = transition[row]; reached < draw && next + 1 < nodes.length;) reached += transition[row + ++next];
    target[0] = nodes[next];
    shockFor(previous, target, shocks);
    // A process with no risk has a chain of one point, and no shock is needed to stay there.
    if (nodes[0] === nodes[nodes.length - 1]) shocks[0] = 0;
  };
}

/** Takes a solution forward period by period: what simulations, impulse responses and the check share. */
export class Simulator {
  /** The shocks of the next step, and the variables of the last. */
  readonly shocks: Float64Array;
  readonly variables: Float64Array;
  /** The steps so far whose state was outside the solution's domain. */
  outside = 0;
  readonly pruned: boolean;
  private readonly stepper: Stepper;
  private readonly drawShocks: Draw;
  /** A variable beyond its bound may have exploded. The bounds are widened to the scales when one is first passed. */
  private readonly bounds: Float64Array;
  private hasScales = false;

  constructor(
    private readonly solution: Solution,
    { pruning, chain }: SimulatorOptions = {},
  ) {
    const { model, space } = solution;
    if (pruning && !solution.prunedStepper) {
      throw new InputError(
        `Only a perturbation's own rules can be pruned, and this solution (${solution.method}) is not one.`,
      );
    }
    const pruned =
      (pruning ?? model.structure.specification.defaults?.pruning) ? solution.prunedStepper?.() : undefined;
    this.pruned = pruned !== undefined;
    this.stepper = pruned ?? solution.stepper();
    this.drawShocks = chain ? chainShocks(space, chain) : normalShocks(space);
    this.shocks = new Float64Array(model.shocks.length);
    this.variables = space.origin.slice();
    this.bounds = new Float64Array(this.variables.length);
  }

  /** The memory of a path that starts from the steady state, except for the variables in `previous`. */
  start(previous: Values = {}): Float64Array {
    this.variables.set(historyOf(this.solution.space, previous));
    this.variables.forEach((value, i) => this.allow(i, value));
    return this.stepper.start(this.variables);
  }

  /** Draws the next shocks. A `sign` of −1 gives the antithetic draw. */
  draw(random: RandomStream, sign = 1): void {
    this.drawShocks(random, sign, this.variables, this.shocks);
  }

  /** One period. Returns false if the path has exploded or become undefined. */
  step(memory: Float64Array): boolean {
    if (!this.stepper.step(memory, this.shocks, this.variables)) this.outside++;
    return this.isSound();
  }

  /** Whether the variables of the last step are defined, and have not exploded. */
  isSound(): boolean {
    const { variables, bounds } = this;
    for (let i = 0; i < variables.length; i++)
      if (!(Math.abs(variables[i]) <= bounds[i]) && this.isLost(i)) return false;
    return true;
  }

  private allow(variable: number, size: number): void {
    this.bounds[variable] = Math.max(this.bounds[variable], EXPLOSION * Math.abs(size));
  }

  private isLost(variable: number): boolean {
    if (!this.hasScales) {
      const { space } = this.solution;
      fluctuationsOf(space, perturbationIn(this.solution));
      // A variable that has no scale at all is lost only when it overflows.
      scalesOf(space).forEach(({ size }, i) => this.allow(i, size || Number.MAX_VALUE / EXPLOSION / 2));
      this.hasScales = true;
    }
    return !(Math.abs(this.variables[variable]) <= this.bounds[variable]);
  }

  /** What to try when paths explode. */
  get remedy(): string {
    if (this.outside > 0) return 'Solve on a wider domain.';
    if (this.pruned) return 'Use smaller shocks.';
    return this.solution.prunedStepper
      ? 'Pruning keeps a perturbation stable: pass { pruning: true }, or --pruning to solve.'
      : 'The rule is undefined or unstable far from the steady state.';
  }
}

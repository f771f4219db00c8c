import { type Expression, shock } from '../model/expression';
import type { StateSpace } from '../model/state-space';
import { Grid } from '../numerics/approximation/grid';
import { type Cubature, productRule } from '../numerics/probability/cubature';
import { type ChainInput, checkedChain, type MarkovChain } from '../numerics/probability/markov';
import type { Quadrature } from '../numerics/probability/quadrature';
import { InputError } from '../support/errors';
import { checkChainAgainstProcess } from './chain-check';
import { AdaptiveRule, type AdaptiveOptions } from './integration/adaptive-rule';
import { Normals } from './integration/normals';

/** How to take expectations: a rule for a standard normal, used for each shock; or a chain for the one process. */
export type Expectation = Quadrature | ChainInput;

/** Eₜ f ≈ Σ weight × f(draw). */
export interface ExpectationRule {
  /** Tomorrow's state in terms of today's variables, written as lags, and of a draw, written as the shocks. */
  readonly laws: readonly Expression[];
  /** About how many draws there are from a state. */
  readonly size: number;
  /** Whether the draws or their weights differ from state to state. If not, `drawsFrom` ignores its arguments. */
  readonly varies: boolean;
  /** A draw at which the equations are undefined is left out if its weight is below this. */
  readonly forgiven: number;
  /** The draws from a state whose variables are `today`. The arrays may be reused. */
  drawsFrom(state: Float64Array, today: Float64Array): Cubature;
  /** A chain knows only its nodes, so this moves a state to the nearest one. */
  settle?(state: Float64Array): void;
  /** Only the default rule can be refined. One that the user gave is used as it is. */
  refine?: AdaptiveRule['refine'];
}

/** A draw with less weight than this cannot move a sum, and tomorrow's state under it may be absurd. */
export const NEGLIGIBLE_WEIGHT = 1e-24;

export function isChain(expectation: Expectation | undefined): expectation is ChainInput {
  return expectation !== undefined && Object.hasOwn(expectation, 'transition');
}

function quadratureRule(space: StateSpace, quadrature: Quadrature): ExpectationRule {
  const normals = new Normals(space);
  const { points, weights } = productRule(quadrature, normals.count);
  const draws = { points: points.map((point) => normals.toShocks(point)), weights };
  return { laws: space.layout.laws, size: points.length, varies: false, forgiven: 0, drawsFrom: () => draws };
}

/** The position in the state of the process that a chain stands for. */
export function chainCoordinate({ model, layout, keys }: StateSpace): number {
  const [process] = layout.processes;
  if (layout.processes.length === 1 && model.shocks.length === 1 && !keys.includes(model.shocks[0]))
    return keys.indexOf(process.name);
  throw new InputError(
    'A Markov chain needs a model whose one shock drives one AR(1) process, and nothing else. Use gaussHermite instead.',
  );
}

/** A user's chain, validated and checked against the process that it stands for. */
export function chainFor(space: StateSpace, given: ChainInput): MarkovChain {
  const chain = checkedChain(given);
  checkChainAgainstProcess(space, chain);
  return chain;
}

/** A user's way of taking expectations, checked if it is a chain. */
export function checkedExpectation(space: StateSpace, given?: Expectation): Quadrature | MarkovChain | undefined {
  return isChain(given) ? chainFor(space, given) : given;
}

function chainRule(space: StateSpace, { nodes, transition }: MarkovChain): ExpectationRule {
  const coordinate = chainCoordinate(space);
  const grid = new Grid(nodes);
  const points = Array.from(nodes, (node) => Float64Array.of(node));
  const rows = points.map((_, i) => ({
    points,
    weights: Array.from(transition.subarray(i * nodes.length, (i + 1) * nodes.length)),
  }));
  return {
    laws: space.layout.laws.with(coordinate, shock(space.model.shocks[0])),
    size: nodes.length,
    varies: true,
    forgiven: 0,
    drawsFrom: (state) => rows[grid.nearest(state[coordinate])],
    settle: (state) => void (state[coordinate] = nodes[grid.nearest(state[coordinate])]),
  };
}

/** The rule that the user asked for, or by default one that adapts itself to the model. */
export function expectationRule(
  space: StateSpace,
  expectation?: Expectation,
  options: AdaptiveOptions = {},
): ExpectationRule {
  if (isChain(expectation)) return chainRule(space, checkedChain(expectation));
  return expectation ? quadratureRule(space, expectation) : new AdaptiveRule(space, options);
}

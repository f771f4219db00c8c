import { add, divide, subtract, times } from '../../model/algebra';
import { compile, type Program } from '../../model/compile';
import { differentiate } from '../../model/derivative';
import {
  datedName,
  evaluate,
  type Expression,
  keyOf,
  type Leaf,
  leavesOf,
  literal,
  parameter,
} from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { triangularBlocks } from '../../numerics/linear/block-triangular';
import { ComputationError } from '../../support/errors';
import type { ExpectationRule } from '../expectation';
import type { Coordinates } from './coordinates';
import type { UnknownFunctions } from './functions';
import { inline, placeholder } from './elimination';
import type { ProblemSize } from './automatic/size';

/** Conditions that must be solved together, and the functions that they determine. */
export interface ConditionBlock {
  readonly functions: readonly number[];
  /** The functions whose values it needs today and tomorrow: its own, and some from earlier blocks. */
  readonly today: readonly number[];
  readonly tomorrow: readonly number[];
  /** (draw, out) writes tomorrow's place on the axes; with slopes, also its derivative in each of the block's functions. */
  readonly move: Program;
  readonly moveWithSlopes: Program;
  /** (draw, tomorrow's functions, out) writes the conditions; with slopes, their derivatives today and tomorrow too. */
  readonly conditions: Program;
  readonly conditionsWithSlopes: Program;
}

/**
 * A model's conditions in terms of a place on the axes and the values of the approximated functions.
 *
 * Every program takes as constants the model's own, then `risk`, the place and today's functions, so what is known
 * today is computed once for all draws. `risk` runs from 0 to 1, and shrinks the region and the shocks together towards
 * the steady state: near 0 the model is linear, which gives continuation an easy start.
 */
export class ProjectionEquations {
  readonly blocks: readonly ConditionBlock[];
  readonly size: ProblemSize;
  /** (out) writes the state. */
  private readonly state: Program;
  private readonly constants: readonly string[];

  constructor(
    readonly space: StateSpace,
    readonly functions: UnknownFunctions,
    readonly coordinates: Coordinates,
    readonly rule: ExpectationRule,
  ) {
    const { model, keys } = space;
    const risk = parameter('the risk');
    const places = this.placeholders('axis');
    const today = this.placeholders('today');
    const tomorrow = this.placeholders('tomorrow');
    const byKey = (names: readonly string[], formulas: readonly Expression[]): Map<string, Expression> =>
      new Map(names.map((name, i) => [name, formulas[i]]));
    this.constants = [...model.structure.layout.constants, ...[risk, ...places, ...today].map(keyOf)];

    // 1. Today's state and variables, from the place on the axes and the functions there.
    const centre = coordinates.forward.map((formula) =>
      literal(evaluate(formula, (leaf) => space.valueAtOrigin(leaf))),
    );
    const shrunk = byKey(
      places.map(keyOf),
      places.map((place, i) => add(centre[i], times(risk, subtract(place, centre[i])))),
    );
    const state = coordinates.inverse.map((formula) => inline(formula, shrunk));
    const now = byKey(keys, state);
    const variables = functions.variables.map((formula) => inline(formula, now));

    // 2. Tomorrow's state after a draw, and its place on the axes.
    const history = byKey(model.structure.layout.inputs[0], variables);
    model.shocks.forEach((name, i) => {
      const rest = literal(rule.rest[i]);
      history.set(name, add(rest, times(risk, subtract({ kind: 'shock', name, lag: 0 }, rest))));
    });
    const next = byKey(
      keys,
      rule.laws.map((law) => inline(law, history)),
    );
    const move = coordinates.forward.map((formula, i) =>
      add(centre[i], divide(subtract(inline(formula, next), centre[i]), risk)),
    );

    // 3. Tomorrow's variables, from the functions at that place.
    today.forEach((leaf, i) => next.set(keyOf(leaf), tomorrow[i]));
    model.structure.variables.forEach((name, i) => now.set(datedName(name, 1), inline(functions.variables[i], next)));

    this.state = compile(state, { constants: this.constants, inputs: [] });
    this.blocks = this.split(
      functions.conditions.map((condition) => inline(condition, now)),
      move,
    );
    this.size = {
      functions: Math.max(0, ...this.blocks.map((block) => block.functions.length)),
      draws: rule.draws.length,
    };
  }

  /** The constants of the programs, with views of the two parts that change from node to node. */
  constantsAt(risk: number): Record<'whole' | 'place' | 'functions', Float64Array> {
    const own = this.space.model.steady.constants;
    const whole = new Float64Array(this.constants.length);
    whole.set([...own, risk]);
    const end = own.length + 1 + this.space.size;
    return { whole, place: whole.subarray(own.length + 1, end), functions: whole.subarray(end) };
  }

  /** A function from a place on the axes to the state. It reuses its array. */
  stateAt(risk: number): (place: Float64Array) => Float64Array {
    const constants = this.constantsAt(risk);
    const state = new Float64Array(this.space.size);
    return (place) => {
      constants.place.set(place);
      this.state(constants.whole)(state);
      return state;
    };
  }

  /** A function from a place to the weights of the draws, which vary only on a chain. */
  weightsFrom(): (place: Float64Array) => Float64Array {
    const stateAt = this.stateAt(1);
    return (place) => this.rule.weightsFrom(this.rule.settle ? stateAt(place) : place);
  }

  placeholders(kind: 'today' | 'tomorrow' | 'axis'): Leaf[] {
    return (kind === 'axis' ? this.coordinates.forward : this.functions.definitions).map((_, i) =>
      placeholder(kind, i),
    );
  }

  /** An asset price that feeds nothing back is a block of its own, solved after the real economy. */
  private split(conditions: readonly Expression[], move: readonly Expression[]): ConditionBlock[] {
    const today = this.placeholders('today').map(keyOf);
    const tomorrow = this.placeholders('tomorrow').map(keyOf);
    const held = (keys: readonly string[], roots: readonly Expression[]): number[] => {
      const present = leavesOf(...roots).map(keyOf);
      return keys.flatMap((key, i) => (present.includes(key) ? [i] : []));
    };
    const needs = (roots: readonly Expression[]): Pick<ConditionBlock, 'today' | 'tomorrow'> => {
      const ahead = held(tomorrow, roots);
      return { today: held(today, ahead.length > 0 ? [...roots, ...move] : roots), tomorrow: ahead };
    };
    const pattern = new Map(conditions.map((condition, row) => [row, Object.values(needs([condition])).flat()]));
    const blocks = triangularBlocks(pattern, [...today.keys()]);
    if (blocks.flatMap(({ columns }) => columns).length < today.length) {
      throw new ComputationError(
        'The equations do not determine every variable. Solve by perturbation to see which are at fault.',
      );
    }
    const { shocks } = this.space.model;
    return blocks.map(({ rows, columns }) => {
      const own = rows.map((row) => conditions[row]);
      const slopes = (roots: readonly Expression[], keys: readonly string[]): Expression[] =>
        columns.flatMap((j) => differentiate(roots, keys[j]));
      const program = (outputs: readonly Expression[], ...inputs: (readonly string[])[]): Program =>
        compile(outputs, { constants: this.constants, inputs: [shocks, ...inputs] });
      return {
        functions: columns,
        ...needs(own),
        move: program(move),
        moveWithSlopes: program([...move, ...slopes(move, today)]),
        conditions: program(own, tomorrow),
        conditionsWithSlopes: program([...own, ...slopes(own, today), ...slopes(own, tomorrow)], tomorrow),
      };
    });
  }
}

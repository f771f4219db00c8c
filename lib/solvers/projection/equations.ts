import { compile, type Program } from '../../model/compile';
import { differentiate } from '../../model/derivative';
import { datedName, type Expression, keyOf, type Leaf, leavesOf, ZERO } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';
import { triangularBlocks } from '../../numerics/linear/block-triangular';
import { range } from '../../numerics/linear/dense';
import { ComputationError } from '../../support/errors';
import { lazy } from '../../support/lazy';
import type { ExpectationRule } from '../expectation';
import type { Coordinates } from './coordinates';
import type { UnknownFunctions } from './functions';
import { inline, placeholder } from '../elimination';
import type { ProblemSize } from './automatic/size';
import { guardsOf, guarded } from './time-iteration/guards';
import type { Work } from './work';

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

const byKey = (keys: readonly string[], formulas: readonly Expression[]): Map<string, Expression> =>
  new Map(keys.map((key, i) => [key, formulas[i]]));

/**
 * A model's conditions in terms of a place on the axes and the values of the approximated functions. Every program
 * takes as constants the model's own, the place and today's functions, so what is known today is computed once for all
 * draws.
 */
export class ProjectionEquations {
  /** Today's state and variables, by their keys, in terms of the place and the functions. */
  readonly now: ReadonlyMap<string, Expression>;
  /** (out) writes the state, and then the variables. */
  readonly today: Program;
  private readonly constants: readonly string[];
  private readonly move: readonly Expression[];
  private readonly conditions: readonly Expression[];

  constructor(
    readonly space: StateSpace,
    readonly functions: UnknownFunctions,
    readonly coordinates: Coordinates,
    readonly rule: ExpectationRule,
    readonly work: Work,
  ) {
    const { keys, layout } = space;
    const { structure } = space.model;
    const today = this.placeholders('today');
    this.constants = [...structure.layout.constants, ...[...this.placeholders('axis'), ...today].map(keyOf)];

    // 1. Today's state and variables, from the place on the axes and the functions there.
    const state = byKey(keys, coordinates.inverse);
    const isKnown = (i: number): boolean => layout.unknowns.includes(i) || state.has(structure.variables[i]);
    const variables = functions.variables.map((formula, i) => (isKnown(i) ? inline(formula, state) : ZERO));
    this.now = new Map([...state, ...byKey(structure.variables, variables)]);
    this.today = compile([...coordinates.inverse, ...variables], { constants: this.constants, inputs: [] });

    // 2. Tomorrow's state after a draw, and its place on the axes.
    const history = byKey(structure.layout.inputs[0], variables);
    const next = byKey(
      keys,
      rule.laws.map((law) => inline(law, history)),
    );
    this.move = coordinates.forward.map((formula) => inline(formula, next));

    // 3. Tomorrow's variables, from the functions at that place.
    this.placeholders('tomorrow').forEach((leaf, i) => next.set(keyOf(today[i]), leaf));
    const both = new Map(this.now);
    structure.variables.forEach((name, i) => both.set(datedName(name, 1), inline(functions.variables[i], next)));
    this.conditions = functions.conditions.map((condition) => inline(condition, both));
  }

  /** For Newton's method. An asset price that feeds nothing back is a block of its own, solved after the real economy. */
  readonly blocks: () => readonly ConditionBlock[] = lazy(() => {
    const { conditions } = this;
    const pattern = new Map(conditions.map((condition, row) => [row, Object.values(this.needs([condition])).flat()]));
    const blocks = triangularBlocks(pattern, range(conditions.length));
    if (blocks.flatMap(({ columns }) => columns).length < conditions.length) {
      throw new ComputationError(
        'The equations do not determine every variable. Solve by perturbation to see which are at fault.',
      );
    }
    return blocks.map(({ rows, columns }) =>
      this.blockOf(
        rows.map((row) => conditions[row]),
        columns,
      ),
    );
  });

  /** For time iteration: all the conditions as one block, undefined past a pole in today's variables. */
  readonly whole: () => ConditionBlock = lazy(() => {
    const guards = guardsOf(this.space, this.functions.conditions).map((guard) => inline(guard, this.now));
    const all = range(this.conditions.length);
    return { ...this.blockOf(guarded(this.conditions, guards), all), today: all };
  });

  get size(): ProblemSize {
    return { functions: Math.max(0, ...this.blocks().map((block) => block.functions.length)), draws: this.rule.size };
  }

  /** The constants of the programs, with views of the two parts that change from node to node. */
  newConstants(): Record<'whole' | 'place' | 'functions', Float64Array> {
    const { model, origin, size } = this.space;
    const own = [...Object.values(model.parameters), ...origin];
    const whole = new Float64Array(this.constants.length);
    whole.set(own);
    const end = own.length + size;
    return { whole, place: whole.subarray(own.length, end), functions: whole.subarray(end) };
  }

  placeholders(kind: 'today' | 'tomorrow' | 'axis'): Leaf[] {
    return (kind === 'axis' ? this.coordinates.forward : this.functions.definitions).map((_, i) =>
      placeholder(kind, i),
    );
  }

  /** The functions whose values some conditions need. */
  private needs(roots: readonly Expression[]): Pick<ConditionBlock, 'today' | 'tomorrow'> {
    const held = (kind: 'today' | 'tomorrow', within: readonly Expression[]): number[] => {
      const present = leavesOf(...within).map(keyOf);
      return this.placeholders(kind).flatMap((leaf, i) => (present.includes(keyOf(leaf)) ? [i] : []));
    };
    const tomorrow = held('tomorrow', roots);
    return { today: held('today', tomorrow.length > 0 ? [...roots, ...this.move] : roots), tomorrow };
  }

  private blockOf(own: readonly Expression[], functions: readonly number[]): ConditionBlock {
    const { move } = this;
    const today = this.placeholders('today').map(keyOf);
    const tomorrow = this.placeholders('tomorrow').map(keyOf);
    const slopes = (roots: readonly Expression[], keys: readonly string[]): Expression[] =>
      functions.flatMap((j) => differentiate(roots, keys[j]));
    const program = (outputs: readonly Expression[], ...inputs: (readonly string[])[]): Program =>
      compile(outputs, { constants: this.constants, inputs: [this.space.model.shocks, ...inputs] });
    return {
      functions,
      ...this.needs(own),
      move: program(move),
      moveWithSlopes: program([...move, ...slopes(move, today)]),
      conditions: program(own, tomorrow),
      conditionsWithSlopes: program([...own, ...slopes(own, today), ...slopes(own, tomorrow)], tomorrow),
    };
  }
}

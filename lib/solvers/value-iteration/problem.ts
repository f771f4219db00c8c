import type { CompiledFunction } from '../../model/compile';
import type { Formula } from '../../model/define';
import { differentiate } from '../../model/derivative';
import {
  apply,
  type Expression,
  fold,
  isLeaf,
  keyOf,
  parameter,
  shock,
  substitute,
  variable,
} from '../../model/expression';
import type { Model } from '../../model/model';
import { parseText, readExpression } from '../../model/parser';
import { StateSpace } from '../../model/state-space';
import { checkOptions } from '../../support/checks';
import { InputError } from '../../support/errors';
import { type Aggregator, checkedAggregator } from './aggregators';

type Formulas = Readonly<Record<string, string>>;

/**
 * v(k, z) = max over x of A(r(k, z, x), w(k′(k, z, x), z)), for a model with one endogenous state k and at most one
 * exogenous process z. Formulas are in the model's notation, and k′ must rise or fall with x throughout.
 */
export interface BellmanProblem {
  readonly model: Model;
  /** The variable x that is chosen. */
  readonly control: string;
  /** Its lower and upper limit, in terms of the state. The reward must be finite between them. */
  readonly bounds: readonly [Formula, Formula];
  /** Other variables and helpers in terms of the state, the control and those before them. */
  readonly definitions?: Formulas;
  readonly reward: string;
  readonly aggregator: Aggregator;
  /** The default range of k. Formulas in z are taken at whichever state of the chain makes the range widest. */
  readonly domain?: readonly [Formula, Formula];
  /** For each name, a formula f that may use `value` (v). In `results` the name stands for ln E exp(f) tomorrow. */
  readonly forecasts?: Formulas;
  /** The remaining variables. They may also use `value`, `future` (w at the chosen k′) and the forecasts. */
  readonly results?: Formulas;
  /** v in terms of the model's variables, if they give it. A starting solution is read with it. */
  readonly value?: string;
}

/** Names that no model can declare. */
const hoistedName = (index: number): string => `#${index}`;

/** Splits off the largest parts of `roots` that do not hold `key`, so that a search over it computes them once. */
function hoist(roots: readonly Expression[], key: string, fixed: Expression[]): Expression[] {
  type Part = { readonly node: Expression; readonly holds: 'constants' | 'state' | 'key' };
  const named = ({ node, holds }: Part): Expression => {
    if (holds !== 'state') return node;
    if (!fixed.includes(node)) fixed.push(node);
    return shock(hoistedName(fixed.indexOf(node)));
  };
  return fold<Part>(roots, (node, operands) => {
    if (isLeaf(node) && node.kind === 'variable') return { node, holds: keyOf(node) === key ? 'key' : 'state' };
    if (node.kind === 'apply' && operands.some(({ holds }) => holds === 'key')) {
      return { node: apply(node.operator, ...operands.map(named)), holds: 'key' };
    }
    return { node, holds: operands.some(({ holds }) => holds === 'state') ? 'state' : 'constants' };
  }).map(named);
}

function checkedSpace(model: Model): StateSpace {
  const space = new StateSpace(model);
  const [first, ...others] = space.layout.coordinates;
  const isProcess = others.every(({ kind, lag }) => kind === 'variable' && lag === 0);
  if (first?.lag === -1 && others.length <= 1 && isProcess && space.layout.processes.length === others.length)
    return space;
  throw new InputError(
    `Value iteration needs one endogenous state and at most one exogenous process, but the states of ${model.name} are: ${space.names.join(', ') || 'none'}.`,
  );
}

/** A Bellman problem with its formulas compiled. A state is (k, z), and a node is (k, z, x, v, w, forecasts…). */
export class CompiledProblem {
  readonly space: StateSpace;
  readonly aggregator: Aggregator;
  /** (state, out) writes the bounds of the control, then what `outcome` needs to know of the state. */
  readonly prepare: CompiledFunction;
  readonly preparedSize: number;
  /** (prepared, [x], out) writes k′ and r, their first derivatives in x, then their second. */
  readonly outcome: CompiledFunction;
  /** (state, [x, results…], out) writes all the variables. */
  readonly variables: CompiledFunction;
  /** (node, out) */
  readonly forecasts: CompiledFunction;
  readonly results: CompiledFunction;
  readonly forecastCount: number;
  readonly resultCount: number;
  private readonly defined = new Map<string, Expression>();

  constructor(readonly source: BellmanProblem) {
    checkOptions(source, [
      'model',
      'control',
      'bounds',
      'definitions',
      'reward',
      'aggregator',
      'domain',
      'forecasts',
      'results',
      'value',
    ]);
    for (const part of ['model', 'control', 'bounds', 'reward', 'aggregator'] as const) {
      if (source[part] === undefined) throw new InputError(`The Bellman problem needs its "${part}".`);
    }
    const { model, control, bounds, definitions = {}, forecasts = {}, results = {} } = source;
    this.space = checkedSpace(model);
    this.aggregator = checkedAggregator(source.aggregator);
    const { keys, layout } = this.space;
    const given = [control, ...Object.keys(results)];
    given.forEach((name) => model.indexOf(name));
    const missing = model.structure.variables.find(
      (name) => ![...keys, ...given, ...Object.keys(definitions)].includes(name),
    );
    if (missing)
      throw new InputError(
        `The Bellman problem does not say what ${missing} is. Add it to "definitions" or "results".`,
      );
    for (const [name, text] of Object.entries(definitions))
      this.defined.set(name, this.parse(text, `The definition of ${name}`));

    const levels = [this.parse(layout.coordinates[0].name, 'The next state'), this.parse(source.reward, 'The reward')];
    const slopes = differentiate(levels, control);
    const fixed = this.parseRange('bounds', bounds);
    const varying = hoist([...levels, ...slopes, ...differentiate(slopes, control)], control, fixed);
    this.prepare = model.compile(fixed, [keys]);
    this.preparedSize = fixed.length;
    this.outcome = model.compile(varying, [fixed.map((_, i) => hoistedName(i)), [control]]);
    this.variables = model.compile(
      model.variables.map((name) => this.parse(name, name)),
      [keys, given],
    );

    const node = [keys[0], keys[1] ?? '#z', control, 'value', 'future', ...Object.keys(forecasts)];
    const onNodes = (formulas: Formulas): CompiledFunction =>
      model.compile(
        Object.entries(formulas).map(([name, text]) => this.parse(text, `The formula for ${name}`, node.slice(3))),
        [node],
      );
    [this.forecasts, this.forecastCount] = [onNodes(forecasts), Object.keys(forecasts).length];
    [this.results, this.resultCount] = [onNodes(results), given.length - 1];
  }

  /** A pair of formulas in the state. */
  parseRange(name: string, range: readonly [Formula, Formula]): Expression[] {
    if (!Array.isArray(range) || range.length !== 2) throw new InputError(`"${name}" must be a pair: [lower, upper].`);
    return range.map((formula) => this.parse(String(formula), `The ${name}`));
  }

  /** A formula with the definitions so far written out. */
  private parse(text: string, place: string, extraNames: readonly string[] = []): Expression {
    const { model } = this.source;
    const leaves = [
      ...Object.keys(model.parameters).map(parameter),
      ...[...model.variables, ...this.defined.keys(), ...extraNames].map((name) => variable(name)),
    ];
    const formula = parseText(readExpression, text, new Map(leaves.map((leaf) => [leaf.name, leaf])), place);
    return substitute(formula, (leaf) => this.defined.get(keyOf(leaf)));
  }
}

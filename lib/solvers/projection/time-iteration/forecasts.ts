import { add, times } from '../../../model/algebra';
import type { CompiledFunction } from '../../../model/compile';
import { differentiate } from '../../../model/derivative';
import { datedLeavesOf, type Expression, keyOf, ONE, shift, variable, ZERO } from '../../../model/expression';
import { TentAxis } from '../../../numerics/approximation/axes';
import type { Basis } from '../../../numerics/approximation/basis';
import { TensorBasis } from '../../../numerics/approximation/tensor-basis';
import { maxAbs } from '../../../numerics/linear/dense';
import { inline, placeholder } from '../../elimination';
import type { ProjectionEquations } from '../equations';
import { parts } from '../residual';
import { fillGaps } from './gaps';
import { guarded, guardsOf } from './guards';
import type { TodaysEquations } from './period';
import { separate, type Term } from './separate';
import { transitionOn } from './transition';

/** Whether a formula has a power, an exponential or a divisor as a factor, so that its log is nearer to a line. */
function isCurved(node: Expression): boolean {
  if (node.kind !== 'apply') return false;
  return ['^', 'exp', '/'].includes(node.operator) || (node.operator === '*' && node.operands.some(isCurved));
}

/**
 * Today's equations in terms of forecasts. An Euler equation needs only W(a, z) = Eₜ u′(c′), as a function of the
 * assets a that are carried forward and of today's z. W is tabulated once in each period, on the knots of the states.
 * Solving at a node then takes no integral. And as the shocks smooth W, it interpolates well where the rule itself has
 * a kink: solving the equations at any state puts that kink exactly where it belongs.
 */
export class ForecastEquations implements TodaysEquations {
  readonly value: Float64Array;
  readonly byToday: Float64Array;
  /** (place, functions, out) writes what is forecast; and the place that is carried forward, with its slopes. */
  private readonly outcomes: CompiledFunction;
  private readonly carry: CompiledFunction;
  /** (place, functions, forecasts, out) writes the conditions, and their slopes in the functions and the forecasts. */
  private readonly conditions: CompiledFunction;
  private readonly carried: Record<'whole' | 'place' | 'byToday', Float64Array>;
  private readonly terms: Record<'whole' | 'value' | 'byToday' | 'byForecast', Float64Array>;
  private readonly forecasts: Float64Array;
  /** Each forecast at the nodes, in logs for as long as it is curved and positive. */
  private readonly tables: readonly Float64Array[];
  private readonly inLogs: boolean[];
  private readonly endogenous: readonly number[];
  private readonly places: readonly Float64Array[];
  private readonly takeMeans: ReturnType<typeof transitionOn>;
  private readonly termsPerTrial: number;

  /** Undefined unless the basis is one of knots along each state, and the equations can be taken apart. */
  static on(equations: ProjectionEquations, basis: Basis): ForecastEquations | undefined {
    const { space, coordinates, functions } = equations;
    const hasKnots = basis instanceof TensorBasis && basis.axes.every((axis) => axis instanceof TentAxis);
    if (!hasKnots || coordinates.forward.some((formula) => datedLeavesOf(formula).length > 1)) return undefined;
    const sums = functions.conditions.map((condition) => separate(space, condition));
    return sums.includes(undefined) ? undefined : new ForecastEquations(equations, basis, sums as Term[][]);
  }

  private constructor(
    private readonly equations: ProjectionEquations,
    private readonly basis: TensorBasis,
    sums: readonly Term[][],
  ) {
    const { space, coordinates, now } = equations;
    const [axes, today] = (['axis', 'today'] as const).map((kind) => equations.placeholders(kind));
    const compile = (outputs: readonly Expression[], ...more: string[][]): CompiledFunction =>
      space.model.compile(outputs, [axes.map(keyOf), today.map(keyOf), ...more]);
    const slopes = (roots: readonly Expression[], keys: readonly string[]): Expression[] =>
      keys.flatMap((key) => differentiate(roots, key));
    const inFunctions = (formula: Expression): Expression => inline(formula, now);

    // 1. What is forecast, written as it is when its period has come.
    const aheads = [...new Set(sums.flat().map(({ ahead }) => ahead))].filter((ahead) => ahead !== ONE);
    const outcomes = aheads.map((ahead) => shift(ahead, -1));
    this.outcomes = compile(guarded(outcomes, guardsOf(space, outcomes)).map(inFunctions));

    // 2. The place at which forecasts are read: today's choice along an endogenous axis, today's value along the others.
    const states = coordinates.forward.map((formula) => datedLeavesOf(formula)[0]);
    const chosen = new Map(states.map((leaf) => [keyOf(leaf), leaf.lag < 0 ? variable(leaf.name) : leaf]));
    const carried = states.map(({ lag }, d) =>
      lag < 0 ? inFunctions(inline(coordinates.forward[d], chosen)) : axes[d],
    );
    this.carry = compile([...carried, ...slopes(carried, today.map(keyOf))]);

    // 3. The conditions, with a forecast in the place of each expectation.
    const forecasts = aheads.map((_, k) => placeholder('tomorrow', k));
    const withForecasts = sums.map((terms) =>
      terms.map(({ known, ahead }) => times(known, forecasts[aheads.indexOf(ahead)] ?? ONE)).reduce(add, ZERO),
    );
    const conditions = guarded(withForecasts, guardsOf(space, equations.functions.conditions)).map(inFunctions);
    this.conditions = compile(
      [...conditions, ...slopes(conditions, [...today, ...forecasts].map(keyOf))],
      forecasts.map(keyOf),
    );

    const count = today.length;
    this.carried = parts({ place: axes.length, byToday: count * axes.length });
    this.terms = parts({ value: count, byToday: count * count, byForecast: aheads.length * count });
    ({ value: this.value, byToday: this.byToday } = this.terms);
    this.forecasts = new Float64Array(aheads.length);
    this.tables = aheads.map(() => new Float64Array(basis.size));
    this.inLogs = aheads.map(isCurved);
    this.endogenous = [...states.keys()].filter((d) => states[d].lag < 0);
    this.places = basis.grid();
    this.takeMeans = transitionOn(
      equations,
      basis,
      [...states.keys()].filter((d) => states[d].lag === 0),
    );
    this.termsPerTrial = basis.support().values.length * aheads.length * (1 + this.endogenous.length) + 100 * count;
  }

  expect(rule: readonly Float64Array[]): void {
    const { places, tables, inLogs, forecasts } = this;
    const functions = new Float64Array(rule.length);
    const gaps = new Uint8Array(places.length);
    for (let node = 0; node < places.length; node++) {
      for (let j = 0; j < rule.length; j++) functions[j] = rule[j][node];
      this.outcomes(places[node], functions, forecasts);
      if (!Number.isFinite(maxAbs(forecasts))) gaps[node] = 1;
      for (let k = 0; k < tables.length; k++) tables[k][node] = forecasts[k];
    }
    fillGaps(tables, gaps, this.basis.axes);
    tables.forEach((table, k) => {
      this.takeMeans(table, table);
      inLogs[k] &&= table.every((mean) => mean > 0);
      if (inLogs[k]) for (let node = 0; node < table.length; node++) table[node] = Math.log(table[node]);
    });
  }

  evaluate(place: Float64Array, functions: Float64Array): void {
    const { basis, tables, inLogs, forecasts, carried, terms, byToday, endogenous } = this;
    const count = functions.length;
    this.equations.work.evaluate(1, this.termsPerTrial);
    this.carry(place, functions, carried.whole);
    basis.moveTo(carried.place);
    for (let k = 0; k < tables.length; k++)
      forecasts[k] = inLogs[k] ? Math.exp(basis.combine(tables[k])) : basis.combine(tables[k]);
    this.conditions(place, functions, forecasts, terms.whole);

    // The chain rule: today's functions also move the place at which the forecasts are read.
    for (let k = 0; k < tables.length; k++) {
      for (let i = 0; i < endogenous.length; i++) {
        const slope = basis.combine(tables[k], endogenous[i]) * (inLogs[k] ? forecasts[k] : 1);
        for (let j = 0; j < count; j++) {
          const effect = slope * carried.byToday[j * place.length + endogenous[i]];
          for (let c = 0; c < count; c++) byToday[j * count + c] += terms.byForecast[k * count + c] * effect;
        }
      }
    }
  }
}

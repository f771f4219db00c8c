import type { Model } from '../../model/model';
import { ComputationError } from '../../support/errors';
import type { Plan } from './plan';

/**
 * The model to first order, in units chosen so that its coefficients are near 1:
 *
 *     (lead) y′ + (current) y + (nextState) s′ + (state) s = 0.
 */
export interface LinearSystem {
  readonly lead: Float64Array;
  readonly current: Float64Array;
  readonly nextState: Float64Array;
  readonly state: Float64Array;
  /** In the model's own units: today's state from yesterday's variables, and from today's shocks. */
  readonly motion: Float64Array;
  readonly impact: Float64Array;
  /** The size of one unit of each variable, and the factor on each equation. */
  readonly units: readonly number[];
  readonly weights: readonly number[];
  /** The entries of the model's Jacobian in those units. */
  readonly slopes: readonly number[];
}

/** A steady state below this may be rounding noise around zero. */
const SMALL = 1e-6;

/** The Jacobian in the expansion variables, which for a variable in logs means times its steady state. */
function expansionSlopes(model: Model, { structure, logged }: Plan): number[] {
  const { values, jacobian } = model.steady;
  return structure.jacobianEntries().map(({ equation, leaf, index }, i) => {
    if (Number.isFinite(jacobian[i]))
      return leaf.kind === 'variable' && logged[index] ? jacobian[i] * values[index] : jacobian[i];
    const where = structure.describeEquation(equation);
    throw new ComputationError(`At the steady state, ${where} has no finite derivative in ${structure.label(leaf)}.`);
  });
}

/**
 * Measures each variable against its steady state, and then scales the rows and columns to a largest entry of 1.
 * Without that, a marginal utility of 1e-30 would be lost in rounding beside an interest rate.
 */
function balance(
  model: Model,
  { structure, logged }: Plan,
  slopes: readonly number[],
): { units: number[]; weights: number[] } {
  const entries = structure.jacobianEntries();
  const units = logged.map((inLogs, i) => (inLogs ? 1 : Math.abs(model.steady.values[i]) || 1));
  const weights = units.map(() => 1);
  const size = (i: number): number =>
    entries[i].leaf.kind === 'shock' ? 0 : Math.abs(slopes[i]) * units[entries[i].index] * weights[entries[i].equation];
  const normalize = (scales: number[], key: 'equation' | 'index'): void => {
    const largest = scales.map(() => 0);
    entries.forEach((entry, i) => size(i) > 0 && (largest[entry[key]] = Math.max(largest[entry[key]], size(i))));
    largest.forEach((value, i) => (scales[i] /= value || 1));
  };
  normalize(weights, 'equation');
  // A tiny steady state is a true scale only if the variable still counts in every equation that holds it.
  const noise = entries.filter(({ index }, i) => units[index] < SMALL && size(i) > 0 && size(i) < 1e-4);
  for (const { index } of noise) units[index] = 1;
  if (noise.length > 0) normalize(weights, 'equation');
  normalize(units, 'index');
  return { units, weights };
}

function lawOfMotion(
  { structure, layout, variableOf, processOf }: Plan,
  slopes: readonly number[],
): Pick<LinearSystem, 'motion' | 'impact'> {
  const [variables, shocks] = [structure.variables.length, structure.shocks.length];
  const motion = new Float64Array(variableOf.length * variables);
  const impact = new Float64Array(variableOf.length * shocks);
  layout.coordinates.forEach(({ kind, name, lag }, i) => {
    if (kind === 'shock') impact[i * shocks + structure.indexOf(name)] = 1;
    else if (lag < 0) motion[i * variables + variableOf[i]] = 1;
  });
  const entries = structure.jacobianEntries();
  for (const process of layout.processes) {
    const own = entries.findIndex(
      ({ equation, leaf }) => equation === process.equation && leaf.name === process.name && leaf.lag === 0,
    );
    const row = processOf[entries[own].index];
    entries.forEach(({ equation, leaf, index }, i) => {
      if (equation !== process.equation || i === own) return;
      if (leaf.kind === 'shock') impact[row * shocks + index] = -slopes[i] / slopes[own];
      else motion[row * variables + index] = -slopes[i] / slopes[own];
    });
  }
  return { motion, impact };
}

export function linearize(model: Model, plan: Plan): LinearSystem {
  const { structure, layout, rowOf, unknownOf, processOf, entryCoordinates } = plan;
  const [n, m] = [layout.unknowns.length, layout.coordinates.length];
  const raw = expansionSlopes(model, plan);
  const { units, weights } = balance(model, plan, raw);
  const [lead, current, nextState, state] = [n, n, m, m].map((columns) => new Float64Array(n * columns));
  const slopes = structure.jacobianEntries().map(({ equation, leaf, index }, i) => {
    const row = rowOf[equation];
    const slope = raw[i] * weights[equation] * (leaf.kind === 'shock' ? 1 : units[index]);
    if (row < 0) return slope;
    if (entryCoordinates[i] >= 0) state[row * m + entryCoordinates[i]] = slope;
    else if (processOf[index] >= 0) nextState[row * m + processOf[index]] = slope;
    else (leaf.lag > 0 ? lead : current)[row * n + unknownOf[index]] = slope;
    return slope;
  });
  const { motion, impact } = lawOfMotion(plan, raw);
  return { lead, current, nextState, state, motion, impact, units, weights, slopes };
}

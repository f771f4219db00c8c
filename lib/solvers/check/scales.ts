import { type Dated, evaluate, type Expression } from '../../model/expression';
import type { Model } from '../../model/model';
import type { StateSpace } from '../../model/state-space';
import { perObject } from '../../support/lazy';
import { fluctuationsOf } from '../fluctuations';
import { logarithmsOf } from './logarithms';

/** What counts as a change of 100% in a variable x: `least` for a logarithm, and otherwise max(|x|, `least`). */
export interface Scale {
  readonly isLogarithm: boolean;
  readonly least: number;
  /** That amount at the steady state. It is zero only if nothing in the model gives the variable a scale. */
  readonly size: number;
}

/** A variable that falls below this share of its steady state is no longer measured against itself. */
const LEAST_SHARE = 0.01;
/** A variable that matters this little in one of its equations is zero but for rounding. */
const NEGLIGIBLE = 1e-10;

/** The standard deviation of each shock. */
export function shockDeviations({ covariance, shocks }: Model): number[] {
  return shocks.map((_, i) => Math.sqrt(covariance[i * shocks.length + i]));
}

/**
 * A multiplier on a slack constraint is zero, and stays so to first order. Such a variable takes the size at which it
 * would matter as much as the others in its equations.
 */
function borrowSizes(space: StateSpace, own: readonly number[]): number[] {
  const { structure } = space.model;
  const shockSizes = shockDeviations(space.model);
  const slopes = space.restsAtOrigin
    ? space.model.steady.jacobian
    : structure.jacobianEntries().map(({ derivative }) => evaluate(derivative, (leaf) => space.valueAtOrigin(leaf)));
  const entries = structure.jacobianEntries().map(({ equation, leaf, index }, i) => ({
    equation,
    variable: leaf.kind === 'variable' ? index : -1,
    shockSize: leaf.kind === 'shock' ? shockSizes[index] : 0,
    slope: Math.abs(slopes[i]),
  }));
  const usable = entries.filter(({ slope }) => slope > 0 && slope < Infinity);
  const sizes = [...own];
  const hasBorrowed = new Set<number>();
  for (let count = -1; count < hasBorrowed.size;) {
    count = hasBorrowed.size;
    const largestTerm = new Float64Array(sizes.length);
    for (const { equation, variable, shockSize, slope } of usable)
      largestTerm[equation] = Math.max(largestTerm[equation], slope * (sizes[variable] ?? shockSize));
    const borrowed = new Map<number, number>();
    for (const { equation, variable, slope } of usable) {
      const size = largestTerm[equation] / slope;
      if (space.origin[variable] === 0 && !hasBorrowed.has(variable) && sizes[variable] < NEGLIGIBLE * size)
        borrowed.set(variable, Math.min(size, borrowed.get(variable) ?? size));
    }
    for (const [variable, size] of borrowed) {
      sizes[variable] = size;
      hasBorrowed.add(variable);
    }
  }
  return sizes;
}

function findScales(space: StateSpace): Scale[] {
  const { variables } = space.model.structure;
  const logarithms = logarithmsOf(space);
  const { deviations } = fluctuationsOf(space);
  const own = variables.map((name, i) => logarithms.get(name) ?? Math.max(Math.abs(space.origin[i]), deviations[i]));
  return borrowSizes(space, own).map((size, i) => {
    const isLogarithm = logarithms.has(variables[i]);
    const least = isLogarithm || size !== own[i] ? size : Math.max(LEAST_SHARE * size, deviations[i]);
    return { isLogarithm, least, size };
  });
}

const known = perObject<Model | StateSpace, { scales?: readonly Scale[] }>(() => ({}));

/**
 * The scale of every variable, which follows whatever units the model gives it. A logarithm has its natural unit. Any
 * other variable is measured against its own level, or against its standard deviation if that is larger, as it is
 * for a gap whose mean is zero. The scales belong to the model, so that all its solutions face the same ones.
 */
export function scalesOf(space: StateSpace): readonly Scale[] {
  return (known(space.restsAtOrigin ? space.model : space).scales ??= findScales(space));
}

/** The scale of a variable at the steady state, or the standard deviation of a shock; 1 if the model gives it none. */
export function sizeOf(space: StateSpace, { kind, name }: Dated): number {
  const index = space.model.structure.indexOf(name);
  return (kind === 'shock' ? shockDeviations(space.model)[index] : scalesOf(space)[index].size) || 1;
}

/** The value of an equation at the origin, if one variable has another value at every date. */
export function residualWith(space: StateSpace, residual: Expression, name: string, value: number): number {
  return evaluate(residual, (leaf) =>
    leaf.kind === 'variable' && leaf.name === name ? value : space.valueAtOrigin(leaf),
  );
}

/** Whether an equation needs a variable to stay positive: under a log or a fractional power, or as a divisor. */
export function needsPositive(space: StateSpace, residual: Expression, name: string): boolean {
  const level = space.origin[space.model.structure.indexOf(name)];
  if (!(level > 0)) return false;
  const at = (value: number): number => residualWith(space, residual, name, value);
  return Number.isNaN(at(-level)) || !Number.isFinite(at(0));
}

import { declaredSystem } from '../../model/dated-system';
import type { Dated } from '../../model/expression';
import type { StateSpace } from '../../model/state-space';

/** A term that moves this little beside another of its equation is the solver's rounding. */
const NEGLIGIBLE = 1e-10;
/** In a simulation, so is one that moves this little beside the level of a term. */
const SIMULATION_ROUNDING = 1e-14;
const NUDGE = 1e-3;
/** Stands for every shock among the positions of variables. */
const SHOCK = -1;

/** A variable or shock in an equation, with the size of the derivative in it near the origin. */
interface Term {
  readonly leaf: Dated;
  readonly index: number;
  readonly slope: number;
}

/** The variables that `seeds` reach through groups that move together. */
function spread(seeds: readonly number[], groups: readonly (readonly number[])[]): Set<number> {
  const groupsOf = new Map<number, (readonly number[])[]>();
  for (const group of groups)
    for (const member of group) if (!groupsOf.get(member)?.push(group)) groupsOf.set(member, [group]);
  const reached = new Set(seeds);
  for (const member of reached) for (const other of groupsOf.get(member)?.flat() ?? []) reached.add(other);
  return reached;
}

/**
 * Tells variables that are constant, but for rounding, from those that move. No threshold on a standard deviation could
 * do that in all units, so it asks the equations. The terms of an equation that are not negligible in it move together.
 * Each method takes the standard deviations of all declared variables, in levels, and tells which are constant.
 */
export class ConstantTest {
  private readonly equations: Term[][];

  constructor(private readonly space: StateSpace) {
    const system = declaredSystem(space.model.structure);
    const { slopes } = system.linearize((leaf) => space.valueAtOrigin(leaf));
    // The slope of an adjustment cost is rounding at the steady state, and shows its true size a little way off.
    let count = 0;
    const nearby = system.linearize(
      (leaf) => space.valueAtOrigin(leaf) * (1 + NUDGE * Math.sin(++count * count)),
    ).slopes;
    this.equations = system.residuals.map(() => []);
    system.entries.forEach(({ equation, leaf, index }, i) => {
      this.equations[equation].push({ leaf, index, slope: Math.max(Math.abs(slopes[i]), Math.abs(nearby[i])) });
    });
  }

  /** Where shocks cause all movement, and have had time to reach everything: whatever does not move with one is constant. */
  inLongRun(deviations: Float64Array): boolean[] {
    const moving = spread([SHOCK], this.compareTerms(deviations, 0).groups);
    return Array.from(deviations, (_, i) => !moving.has(i));
  }

  /** Otherwise a variable must also be negligible somewhere, or move only with one that is. */
  inShortRun(deviations: Float64Array, levelRounding = 0): boolean[] {
    const { groups, negligible } = this.compareTerms(deviations, levelRounding);
    const moving = spread([SHOCK], groups);
    const noise = spread(
      negligible.filter((variable) => !moving.has(variable)),
      groups,
    );
    return Array.from(deviations, (deviation, i) => deviation === 0 || noise.has(i));
  }

  /** A simulation may also move because of its start, and it rounds the levels of its terms. */
  inSample(deviations: Float64Array): boolean[] {
    return this.inShortRun(deviations, SIMULATION_ROUNDING);
  }

  /** For each equation, the variables that move together in it; and the variables that are negligible in some equation. */
  private compareTerms(deviations: Float64Array, levelRounding: number): { groups: number[][]; negligible: number[] } {
    const { covariance, shocks } = this.space.model;
    const deviationOf = ({ leaf, index }: Term): number =>
      leaf.kind === 'shock' ? Math.sqrt(covariance[index * shocks.length + index]) : deviations[index];
    const negligible: number[] = [];
    const groups = this.equations.map((terms) => {
      const noise = terms.reduce((most, term) => {
        const level = levelRounding * Math.abs(this.space.valueAtOrigin(term.leaf));
        return Math.max(most, term.slope * Math.max(NEGLIGIBLE * deviationOf(term), level));
      }, 0);
      return terms.flatMap((term) => {
        if (deviationOf(term) === 0) return [];
        const member = term.leaf.kind === 'shock' ? SHOCK : term.index;
        // With no slope at all, as z has in z², nothing tells against a term.
        if (term.slope * deviationOf(term) > noise || term.slope === 0) return member;
        if (member !== SHOCK) negligible.push(member);
        return [];
      });
    });
    return { groups, negligible };
  }
}

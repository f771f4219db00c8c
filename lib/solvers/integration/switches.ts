import { subtract } from '../../model/algebra';
import {
  datedLeavesOf,
  datedName,
  type Expression,
  fold,
  keyOf,
  leavesOf,
  parameter,
  variable,
  ZERO,
} from '../../model/expression';
import { BRANCHING, type Kink, kinksOf } from '../../model/kinks';
import type { StateSpace } from '../../model/state-space';
import { REACH } from '../../numerics/probability/cubature';
import { inline, looksAhead, recover } from '../elimination';
import type { Normals } from './normals';

/** A quantity whose sign decides which branch tomorrow's `max`, `min`, `abs` or comparison takes. */
export interface Switch {
  /** The normal along which integrals are split where it changes sign. */
  readonly normal: number;
  /** Whether that place depends on the state. */
  readonly varies: boolean;
  /** Whether it depends on the normals before that one. */
  readonly isJoint: boolean;
  readonly at: (state: Float64Array, today: Float64Array, shocks: Float64Array) => number;
}

/** Changes of sign are looked for at this spacing, in standard deviations, and then located to 10⁻¹² by halving. */
const SPACING = 0.5;
const HALVINGS = 40;

/** The kinks of the equations that are solved for, as opposed to the laws of the processes. */
export function kinksIn({ model, layout }: StateSpace): Kink[] {
  return kinksOf(model.structure).filter(({ equation }) => layout.equations.includes(equation));
}

/** The a − b of each max(a, b) or a > b, and the a of each abs(a). */
function decidersIn(roots: readonly Expression[]): Expression[] {
  const found: Expression[] = [];
  fold<void>(roots, (node) => {
    if (node.kind === 'apply' && BRANCHING.has(node.operator))
      found.push(subtract(node.operands[0], node.operands[1] ?? ZERO));
  });
  return found.filter((decider) => datedLeavesOf(decider).length > 0);
}

/**
 * The switches of a model, and of further `integrands`, that can be located without its solution: those in the laws of
 * its processes, and those in variables that follow from the state alone. A kink in a rule that is being solved for is
 * left to the refinement of the integral.
 */
export function switchesOf(space: StateSpace, normals: Normals, integrands: readonly Expression[]): Switch[] {
  const { model, layout, keys } = space;
  const { variables, residuals } = model.structure;
  const equations = layout.equations.map((i) => residuals[i]);
  const inLaws = decidersIn(layout.laws);
  const inEquations = decidersIn([...equations, ...integrands]);
  if (inLaws.length + inEquations.length === 0) return [];

  // Everything is put in the terms of the laws: today's variables are written as lags, and the draw as the shocks.
  const statics = equations.filter((equation) => !looksAhead(equation));
  const unknowns = layout.unknowns.map((i) => variables[i]);
  const { formulas } = recover(space, statics, unknowns, (leaf) => space.valueAtOrigin(leaf));
  const nextState = new Map(keys.map((key, i) => [key, layout.laws[i]]));
  const tomorrow = (root: Expression): Expression => inline(inline(root, formulas), nextState);
  const state = keys.map((key) => parameter(`the state ${key}`));
  const seenFromToday = new Map<string, Expression>(keys.map((key, i) => [key, state[i]]));
  for (const name of variables)
    seenFromToday.set(name, variable(name, -1)).set(datedName(name, 1), tomorrow(variable(name)));
  const deciders = inEquations.map((one) => (looksAhead(one) ? inline(one, seenFromToday) : tomorrow(one)));

  const [lagged, , , shocks] = model.structure.layout.inputs;
  return [...inLaws, ...deciders].flatMap((decider) => {
    const moving = normals.moving(decider);
    const normal = moving.at(-1) ?? -1;
    if (normal < 0 || datedLeavesOf(decider).some(({ kind, lag }) => kind === 'variable' && lag === 0)) return [];
    const known = [state.map(keyOf), lagged];
    const program = model.compile([decider], [...known, shocks]);
    const value = new Float64Array(1);
    const at: Switch['at'] = (...inputs) => (program(...inputs, value), value[0]);
    return [
      {
        normal,
        at,
        isJoint: moving.length > 1,
        varies: leavesOf(decider).some((leaf) => known.flat().includes(keyOf(leaf))),
      },
    ];
  });
}

/** The values of a standard normal at which a function of it changes sign. */
export function signChanges(valueAt: (normal: number) => number): number[] {
  const found: number[] = [];
  let wasPositive = valueAt(-REACH) > 0;
  for (let end = SPACING - REACH; end <= REACH; end += SPACING) {
    if (valueAt(end) > 0 === wasPositive) continue;
    let place = end - SPACING / 2;
    for (let halving = 0, step = SPACING / 4; halving < HALVINGS; halving++, step /= 2)
      place += valueAt(place) > 0 === wasPositive ? step : -step;
    found.push(place);
    wasPositive = !wasPositive;
  }
  return found;
}

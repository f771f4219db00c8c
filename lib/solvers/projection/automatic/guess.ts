import type { CompiledFunction } from '../../../model/compile';
import { evaluate, type Expression, keyOf, type Leaf, literal, substitute } from '../../../model/expression';
import { isolate } from '../../../model/isolate';
import type { StateSpace } from '../../../model/state-space';
import type { Basis } from '../../../numerics/approximation/basis';
import { InputError } from '../../../support/errors';
import type { Solution } from '../../solution';
import type { ProjectionEquations } from '../equations';
import type { Root } from '../solution';

/** Writes the value of every unknown function at a place on the axes. */
export type Guess = (place: Float64Array, out: Float64Array) => void;

/**
 * A state of `to` for each state of `from`, with whatever `from` lacks at its steady state. A perturbation takes a
 * nonlinear process by its lag and shock, so one of those is set to give the process its value.
 */
export function translation(from: StateSpace, to: StateSpace): CompiledFunction {
  const { model, keys } = from;
  const steady = (leaf: Leaf): number => from.valueAtOrigin(leaf);
  const known = (root: Expression): Expression =>
    substitute(root, (leaf) => (keys.includes(keyOf(leaf)) ? leaf : literal(steady(leaf))));
  const implied = new Map<string, Expression>();
  for (const { name, equation, drivers } of from.layout.processes) {
    if (to.keys.includes(name)) continue;
    for (const driver of [...drivers].sort((a, b) => Number(b.name === name) - Number(a.name === name))) {
      const key = keyOf(driver);
      const formula =
        keys.includes(key) || implied.has(key) ? undefined : isolate(model.structure.residuals[equation], key);
      if (!formula || !Number.isFinite(evaluate(formula, steady))) continue;
      implied.set(key, known(formula));
      break;
    }
  }
  return model.compile(
    to.layout.coordinates.map((leaf) => implied.get(keyOf(leaf)) ?? known(leaf)),
    [keys],
  );
}

/** The guess that another solution makes. */
export function guessFrom(solution: Solution, equations: ProjectionEquations): Guess {
  const { space, functions } = equations;
  const { model } = space;
  if (solution.model.structure !== model.structure)
    throw new InputError('The start must be a solution of the same equations.');
  const translate = translation(space, solution.space);
  const define = model.compile(functions.definitions, [model.structure.variables, space.keys]);
  const toState = model.compile(equations.coordinates.inverse, [equations.placeholders('axis').map(keyOf)]);
  const state = new Float64Array(space.size);
  const theirState = new Float64Array(solution.space.size);
  const variables = new Float64Array(model.structure.variables.length);
  return (place, out) => {
    toState(place, state);
    translate(state, theirState);
    solution.evaluate(theirState, variables);
    define(variables, state, out);
  };
}

/** The guess that coefficients on another basis make. */
export function guessFromCoefficients({ basis, coefficients }: Root): Guess {
  return (place, out) => {
    basis.moveTo(place);
    coefficients.forEach((own, j) => (out[j] = basis.combine(own)));
  };
}

/** The values of a guess at the nodes of a basis: those of the first of `count` functions, and then the second's. */
export function valuesOf(guess: Guess, basis: Basis, count: number): Float64Array {
  const grid = basis.grid();
  const out = new Float64Array(count);
  const values = new Float64Array(count * grid.length);
  grid.forEach((place, node) => {
    guess(place, out);
    for (let j = 0; j < count; j++) values[j * grid.length + node] = out[j];
  });
  return values;
}

/** The coefficients of each function that interpolate such values. */
export function fitValues(values: Float64Array, basis: Basis, count: number): Float64Array[] {
  const nodes = values.length / count;
  return Array.from({ length: count }, (_, j) => basis.fit(values.subarray(j * nodes, (j + 1) * nodes)));
}

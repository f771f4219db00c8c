import type { CompiledFunction } from '../../../model/compile';
import { evaluate, type Expression, keyOf, type Leaf, literal, substitute } from '../../../model/expression';
import { isolate } from '../../../model/isolate';
import type { StateSpace } from '../../../model/state-space';
import type { Basis } from '../../../numerics/approximation/basis';
import { InputError } from '../../../support/errors';
import type { Solution } from '../../solution';
import type { ProjectionEquations } from '../equations';
import type { Coefficients } from '../residual';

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

/** The guess that another solution makes, on the region as `risk` shrinks it. */
export function guessFrom(solution: Solution, equations: ProjectionEquations, risk: number): Guess {
  const { space, functions } = equations;
  const { model } = space;
  if (solution.model.structure !== model.structure)
    throw new InputError('The start must be a solution of the same equations.');
  const translate = translation(space, solution.space);
  const define = model.compile(functions.definitions, [model.structure.variables, space.keys]);
  const stateAt = equations.stateAt(risk);
  const theirState = new Float64Array(solution.space.size);
  const variables = new Float64Array(model.structure.variables.length);
  return (place, out) => {
    const state = stateAt(place);
    translate(state, theirState);
    solution.evaluate(theirState, variables);
    define(variables, state, out);
  };
}

/** The guess that coefficients on another basis make. */
export function guessFromCoefficients(basis: Basis, coefficients: Coefficients): Guess {
  return (place, out) => {
    basis.moveTo(place);
    coefficients.forEach((own, j) => (out[j] = basis.combine(own)));
  };
}

/** The coefficients of each of `count` functions that interpolate a guess. */
export function fitGuess(guess: Guess, basis: Basis, count: number): Float64Array[] {
  const grid = basis.grid();
  const out = new Float64Array(count);
  const values = Array.from({ length: count }, () => new Float64Array(grid.length));
  grid.forEach((place, node) => {
    guess(place, out);
    for (let j = 0; j < count; j++) values[j][node] = out[j];
  });
  return values.map((own) => basis.fit(own));
}

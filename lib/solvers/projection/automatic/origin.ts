import { evaluate, type Leaf, leavesOf } from '../../../model/expression';
import type { Model } from '../../../model/model';
import { processesOf } from '../../../model/processes';
import { StateSpace } from '../../../model/state-space';
import { ComputationError } from '../../../support/errors';

/** Enough periods for a process to come to rest from its guess. */
const SETTLING_PERIODS = 2000;

/** The model's states. If it has no steady state, their origin is the guess, with each process at rest. */
export function spaceOf(model: Model): StateSpace {
  const { structure } = model;
  try {
    return new StateSpace(model);
  } catch (error) {
    const needsIt = leavesOf(...structure.residuals).some(({ kind }) => kind === 'steady');
    if (needsIt || !(error instanceof ComputationError)) throw error;
  }
  const origin = new Float64Array(structure.variables.length);
  origin.set(model.variables.map((name) => model.guessOf(name)));
  const valueOf = ({ kind, name }: Leaf): number =>
    kind === 'parameter' ? model.parameters[name] : kind === 'shock' ? 0 : origin[structure.indexOf(name)];
  const processes = processesOf(structure);
  // A process whose law is in logs cannot start from the 0 that stands for no guess.
  for (const { name, affine } of processes) if (!affine) origin[structure.indexOf(name)] ||= 1;
  for (let period = 0; period < SETTLING_PERIODS; period++)
    for (const { name, law } of processes) origin[structure.indexOf(name)] = evaluate(law, valueOf);
  structure.auxiliaries.forEach(
    ({ name, definition }) => (origin[structure.indexOf(name)] = evaluate(definition, valueOf)),
  );
  return new StateSpace(model, undefined, origin);
}

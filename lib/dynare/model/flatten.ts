import { type Leaf, parameter, substitute } from '../../model/expression';
import type { Assignment } from '../../model/specification';
import type { Reading } from '../statements/reading';
import { guessName, initialName } from '../statements/timeline';

/** One run of `steady_state_model`, as assignments that leave the file's other names alone. */
export function runSteadyState({ steadyState, kinds }: Reading, keeps: boolean): Assignment[] {
  const local = (name: string): string =>
    kinds.get(name) === 'parameter' || name.includes('.') ? name : `${name}.steady`;
  const run = steadyState.map(({ name, value }) => ({
    name: local(name),
    value: substitute(value, (leaf) => ({ ...leaf, name: local(leaf.name) })),
  }));
  const kept = steadyState.filter(({ name }) => keeps && kinds.get(name) === 'variable');
  return [...run, ...kept.map(({ name }) => ({ name: initialName(name), value: parameter(local(name)) }))];
}

/** The assignments among the first `length` events, and how many of them come before the first `steady` that has to search. */
export function flatten(reading: Reading, length: number): { assignments: Assignment[]; firstSearch?: number } {
  const variables = new Map(reading.names('variable').map((name) => [initialName(name), name]));
  const assignments: Assignment[] = [];
  const asGuess = (leaf: Leaf): Leaf | undefined =>
    variables.has(leaf.name) && reading.steadyState.length === 0
      ? { ...leaf, name: guessName(variables.get(leaf.name) as string) }
      : undefined;
  const [keeping, passing] = [runSteadyState(reading, true), runSteadyState(reading, false)];
  let firstSearch: number | undefined;
  for (const event of reading.timeline.events.slice(0, length)) {
    if ('name' in event) {
      const name = variables.get(event.name);
      if (name) assignments.push({ name: guessName(name), value: substitute(event.value, asGuess) });
      assignments.push(event);
    } else if (reading.steadyState.length > 0 && ['steady', 'resid', 'stoch_simul'].includes(event.command)) {
      for (const assignment of event.command === 'steady' ? keeping : passing) assignments.push(assignment);
    } else if (event.command === 'steady') {
      firstSearch ??= assignments.length;
      for (const name of variables.keys()) assignments.push({ name, value: event.searched });
    }
    reading.timeline.checkLength(assignments.length);
  }
  return { assignments, firstSearch };
}

import { InputError } from '../../support/errors';
import { nearestName } from '../../support/spelling';
import { type Expression, isNumber, type Leaf, leavesOf, literal, parameter, substitute, ZERO } from '../expression';
import type { Assignment, Specification } from '../specification';
import { finishEquations } from './equations';
import type { Reading } from './reading';
import { covarianceOf } from './shocks';
import { covarianceName, initialName, slice } from './timeline';
import { initialValue } from './values';

/** The residual that Dynare lets a `steady_state_model` block leave. */
const DYNARE_TOLERANCE = 1e-5;
/** Where the search starts for a value that a MATLAB function would give and `initval` does not. */
const NEUTRAL_GUESS = literal(0.5);

/** The name under which a variable's value is kept for the search, whatever `steady` would make of it. */
const guessName = (name: string): string => `${name}.guess`;

/** One run of `steady_state_model`, as assignments that leave the file's other names alone. */
function runSteadyState({ steadyState, kinds }: Reading, keeps: boolean): Assignment[] {
  const local = (name: string): string =>
    kinds.get(name) === 'parameter' || name.includes('.') ? name : `${name}.steady`;
  const run = steadyState.map(({ name, value }) => ({
    name: local(name),
    value: substitute(value, (leaf) => ({ ...leaf, name: local(leaf.name) })),
  }));
  const kept = steadyState.filter(({ name }) => keeps && kinds.get(name) === 'variable');
  const keep = ({ name }: Assignment): Assignment[] =>
    [initialName(name), guessName(name)].map((key) => ({ name: key, value: parameter(local(name)) }));
  return [...run, ...kept.flatMap(keep)];
}

/** The file's assignments in order, and how many of them come before the first `steady` that has to search. */
function flatten(reading: Reading): { assignments: Assignment[]; firstSearch?: number } {
  const variables = new Map(reading.names('variable').map((name) => [initialName(name), name]));
  const assignments: Assignment[] = [];
  const asGuess = (leaf: Leaf): Leaf | undefined =>
    variables.has(leaf.name) ? { ...leaf, name: guessName(variables.get(leaf.name) as string) } : undefined;
  let firstSearch: number | undefined;
  for (const event of reading.timeline.events) {
    if ('name' in event) {
      const name = variables.get(event.name);
      if (name) assignments.push({ name: guessName(name), value: substitute(event.value, asGuess) });
      assignments.push(event);
    } else if (reading.steadyState.length > 0) {
      for (const assignment of runSteadyState(reading, event.keeps)) assignments.push(assignment);
    } else if (event.keeps) {
      firstSearch ??= assignments.length;
      for (const name of variables.keys()) assignments.push({ name, value: event.searched });
    }
    reading.timeline.checkLength(assignments.length);
  }
  return { assignments, firstSearch };
}

/** The parameters that stand for the levels of `varexo_det` variables, and of shocks whose `initval` is not 0. */
function declareLevels(
  reading: Reading,
  assignments: readonly Assignment[],
): { means: Map<string, string>; levels: Assignment[] } {
  const last = new Map(assignments.map(({ name, value }) => [name, value]));
  const means = new Map<string, string>();
  for (const name of reading.names('shock')) {
    if (isNumber(last.get(initialName(name)) ?? ZERO, 0)) continue;
    means.set(name, reading.unusedName(`${name}_mean`));
    reading.declare({ text: means.get(name) as string, offset: 0 }, 'parameter');
  }
  const pairs = [...means, ...reading.names('constant').map((name) => [name, name])];
  return { means, levels: pairs.map(([name, level]) => ({ name: level, value: initialValue(name) })) };
}

function missingValue(reading: Reading, name: string): InputError {
  const early = reading.usedEarly.get(name);
  if (
    early !== undefined &&
    (reading.timeline.assigned.has(name) || reading.steadyState.some((line) => line.name === name))
  ) {
    const remedy = reading.timeline.assigned.has(name)
      ? 'Assign it first.'
      : 'Put "steady;" before this, so that steady_state_model sets it.';
    return reading.error({ offset: early }, `The parameter ${name} is used before it has a value. ${remedy}`);
  }
  const helper = nearestName(
    name,
    [...reading.workspace.keys()].filter((key) => key === name || !reading.kinds.has(key)),
  );
  const hint =
    helper && ` At ${reading.place(reading.workspace.get(helper) ?? 0)}, "${helper}" is assigned but not yet declared.`;
  return reading.error(
    { offset: reading.offsets.get(name) ?? 0 },
    `The parameter ${name} has no value.${hint ?? ''} Assign it after its declaration and before stoch_simul.`,
  );
}

/** `steady_state_model` as a closed form; or, if it calls MATLAB, as the guess of a search. */
function splitSteadyState(
  reading: Reading,
  assignments: readonly Assignment[],
): { closed: Assignment[]; guessed: Assignment[] } {
  const { steadyState, timeline, kinds } = reading;
  const calls = ({ value }: Assignment): boolean => leavesOf(value).some(({ name }) => timeline.isUnknown(name));
  if (!steadyState.some(calls)) return { closed: steadyState, guessed: [] };
  const refusals = timeline.refusalsAfter([...assignments, ...steadyState]);
  const isClosed = ({ name }: Assignment): boolean =>
    kinds.get(name) === 'parameter' || (kinds.has(name) && !refusals.has(name));
  const started = new Set(assignments.map(({ name }) => name));
  const sought = steadyState.filter(calls).map(({ name }) => name);
  reading.remarks.push(
    `steady_state_model gets ${sought.join(', ')} from a MATLAB function, so the steady state is found by a search instead. ` +
      'If there are several, it may be another one.',
  );
  const start = (name: string): Expression =>
    started.has(guessName(name)) ? parameter(guessName(name)) : NEUTRAL_GUESS;
  return {
    closed: slice(
      steadyState,
      steadyState.filter(isClosed).map(({ name }) => name),
    ),
    guessed: steadyState.map((line) => (calls(line) ? { name: line.name, value: start(line.name) } : line)),
  };
}

/** The specification of what has been read. The caller gives the parameters in `given`, so the file need not. */
export function assemble(reading: Reading, name: string, given: ReadonlySet<string>): Specification {
  if (reading.equations.length === 0)
    throw new InputError(`${reading.file} has no model block, so there is nothing to solve.`);
  const { assignments, firstSearch } = flatten(reading);
  const { means, levels } = declareLevels(reading, assignments);
  const moved = (later: Assignment): boolean =>
    ['parameter', 'shock', 'constant'].includes(reading.kinds.get(later.name.replace(/\.initial$/, '')) ?? '');
  const origin = assignments.slice(firstSearch ?? Infinity).some(moved)
    ? [...assignments.slice(0, firstSearch), ...levels]
    : undefined;
  assignments.push(...levels);
  const { equations, added } = finishEquations(reading, means);
  const [variables, shocks, parameters] = [
    reading.names('variable'),
    reading.names('shock'),
    reading.names('parameter', 'constant'),
  ];
  const assigned = new Set(assignments.map((assignment) => assignment.name));
  const { closed, guessed } = splitSteadyState(reading, assignments);
  const isClosed = new Set(closed.map((line) => line.name));
  const initial = variables.filter((key) => assigned.has(guessName(key)) && !isClosed.has(key));
  const guess = [...initial.map((key) => ({ name: key, value: parameter(guessName(key)) })), ...guessed, ...added];
  const complete = closed.length > 0 && guessed.length === 0;
  const steadyState = complete ? [...closed, ...added] : closed;
  const covariance = shocks.map((a) =>
    shocks.map((b) => (assigned.has(covarianceName(a, b)) ? covarianceOf(a, b) : ZERO)),
  );

  const sides = equations.flatMap(({ left, right, atRest }) => [
    left,
    right,
    atRest?.left ?? ZERO,
    atRest?.right ?? ZERO,
  ]);
  const needed = [...sides, ...covariance.flat().filter((entry) => entry !== ZERO)].flatMap((root) =>
    leavesOf(root).map((leaf) => leaf.name),
  );
  const unset = parameters.map((key) => ({
    name: key,
    value: reading.timeline.unknown(() => missingValue(reading, key)),
  }));
  const refusals = reading.timeline.refusalsAfter([...unset, ...assignments, ...guess, ...steadyState], given);
  for (const key of needed) if (refusals.has(key)) throw refusals.get(key)?.();

  const used = [...guess, ...steadyState].flatMap(({ value }) => leavesOf(value).map((leaf) => leaf.name));
  return {
    name,
    variables,
    shocks,
    parameters,
    labels: reading.labels,
    equations,
    calibration: slice(assignments, [...parameters, ...needed, ...used]),
    steadyState,
    guess,
    guessedAt: origin,
    covariance,
    steadyStateTolerance: reading.checksSteadyState ? DYNARE_TOLERANCE : Infinity,
    nearestSteadyState: reading.linear,
    defaults: { ...reading.defaults, ...(reading.linear && { order: 1 }) },
  };
}

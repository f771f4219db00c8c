import { InputError } from '../../support/errors';
import { perObject } from '../../support/lazy';
import { listNames, nearestName } from '../../support/spelling';
import { type Expression, isNumber, literal, parameter, substitute, ZERO } from '../../model/expression';
import type { Assignment, Equation, Specification } from '../../model/specification';
import type { Stop } from '../commands/stops';
import { finishEquations } from './equations';
import { flatten } from './flatten';
import type { Reading } from '../statements/reading';
import { covarianceOf } from '../statements/shocks';
import { covarianceName, guessName, initialName, initialValue, namesIn, slice } from '../statements/timeline';

/** The residual that Dynare lets a `steady_state_model` block leave. */
const DYNARE_TOLERANCE = 1e-5;
/** Where the search starts for a value that a MATLAB function would give and `initval` does not. */
const NEUTRAL_GUESS = literal(0.5);

/** A specification, with the names that the reader has added to it. */
export interface Assembly {
  readonly specification: Specification;
  /** The parameter that holds the level of each `varexo_det` variable, and of each shock whose level is ever not 0. */
  readonly levels: ReadonlyMap<string, string>;
  /** The definitions of the variables that the file does not declare. */
  readonly added: readonly Assignment[];
}

function declareLevels(reading: Reading): Map<string, string> {
  const moved = new Set(
    reading.timeline.events.flatMap((event) => ('name' in event && !isNumber(event.value, 0) ? event.name : [])),
  );
  const levels = new Map<string, string>();
  for (const name of reading.names('shock')) {
    if (!moved.has(initialName(name))) continue;
    levels.set(name, reading.unusedName(`${name}_mean`));
    reading.declare({ text: levels.get(name) as string, offset: 0 }, 'parameter');
  }
  for (const name of reading.names('constant')) levels.set(name, name);
  return levels;
}

/** The equations, which are the same at every stop. */
const equationsOf = perObject((reading: Reading) => {
  const levels = declareLevels(reading);
  return { levels, ...finishEquations(reading, levels) };
});

function missingValue(reading: Reading, name: string, stop: Stop): InputError {
  const early = reading.usedEarly.get(name);
  if (early !== undefined && (reading.timeline.assigned.has(name) || reading.steadyNames.has(name))) {
    const remedy = reading.timeline.assigned.has(name)
      ? 'Assign it first.'
      : 'Put "steady;" before this, so that steady_state_model sets it.';
    return reading.error({ offset: early }, `The parameter ${name} is used before it has a value. ${remedy}`);
  }
  const helper = nearestName(
    name,
    [...reading.workspace].flatMap(([key, offset]) =>
      offset < stop.at.offset && (key === name || !reading.kinds.has(key)) ? key : [],
    ),
  );
  const hint =
    helper && ` At ${reading.place(reading.workspace.get(helper) ?? 0)}, "${helper}" is assigned but not yet declared.`;
  return reading.error(
    { offset: reading.offsets.get(name) ?? 0 },
    `The parameter ${name} has no value.${hint ?? ''} Assign it after its declaration and before stoch_simul.`,
  );
}

/**
 * The closed form and the guess. A `steady_state_model` block that calls MATLAB for a variable becomes the guess of a
 * search. `definitions` gives the variables that the reader has added.
 */
function steadyStateOf(
  reading: Reading,
  assignments: readonly Assignment[],
  definitions: readonly Assignment[],
): Pick<Specification, 'steadyState' | 'guess'> {
  const added = definitions.map(({ name, value }) => ({
    name,
    value: substitute(value, (leaf) => (leaf.kind === 'shock' ? ZERO : undefined)),
  }));
  const { steadyState: block, steadyNames: closed, timeline, kinds } = reading;
  const assigned = new Set(assignments.map(({ name }) => name));
  const start = (name: string): Assignment => ({
    name,
    value: assigned.has(guessName(name)) ? parameter(guessName(name)) : NEUTRAL_GUESS,
  });
  const initial = reading
    .names('variable')
    .filter((name) => assigned.has(guessName(name)) && !closed.has(name))
    .map(start);
  const calls = ({ value }: Assignment): boolean => namesIn(value).some((name) => timeline.isUnknown(name));
  if (!block.some(calls))
    return { steadyState: block.length > 0 ? [...block, ...added] : [], guess: [...initial, ...added] };

  const sought = block.filter(calls).map(({ name }) => name);
  reading.remarks.add(
    `steady_state_model gets ${listNames(sought)} from a MATLAB function, so the steady state is found by a search instead. ` +
      'If there are several, it may be another one.',
  );
  const refusals = timeline.refusalsAfter([...assignments, ...block]);
  const stays = (name: string): boolean => kinds.get(name) === 'parameter' || (kinds.has(name) && !refusals.has(name));
  return {
    steadyState: slice(block, [...closed].filter(stays)),
    guess: [...initial, ...block.map((line) => (calls(line) ? start(line.name) : line)), ...added],
  };
}

/** Throws if one of `needed` has no value after `assignments`, or depends on MATLAB. */
function checkKnown(
  reading: Reading,
  stop: Stop,
  needed: readonly string[],
  assignments: readonly Assignment[],
  given: ReadonlySet<string>,
): void {
  const { timeline } = reading;
  const unset = reading
    .names('parameter')
    .map((name) => ({ name, value: timeline.unknown(() => missingValue(reading, name, stop)) }));
  const refusals = timeline.refusalsAfter([...unset, ...assignments], given);
  for (const name of needed) if (refusals.has(name)) throw refusals.get(name)?.();
}

/** The assignments up to the first `steady` that searches, if a parameter or the level of a shock changes after it. */
function guessedAt(
  reading: Reading,
  { assignments, firstSearch }: ReturnType<typeof flatten>,
): Assignment[] | undefined {
  const settings = new Set([...reading.names('parameter'), ...reading.names('shock', 'constant').map(initialName)]);
  const changes = assignments.slice(firstSearch ?? Infinity).some(({ name }) => settings.has(name));
  return changes ? assignments.slice(0, firstSearch) : undefined;
}

const sidesOf = ({ left, right, atRest, bounds }: Equation): Expression[] => [
  ...[left, right, bounds?.lower ?? ZERO, bounds?.upper ?? ZERO],
  ...(atRest ? sidesOf(atRest) : []),
];

/** The specification of the model at a stop. The caller gives the parameters in `given`, so the file need not. */
export function assemble(reading: Reading, stop: Stop, given: ReadonlySet<string>): Assembly {
  if (stop.refusal) throw stop.refusal;
  if (reading.faultyBound && (stop.boundsSteadyState || stop.boundsPath)) throw reading.faultyBound;
  if (reading.equations.length === 0)
    throw new InputError(`${reading.file} has no model block, so there is nothing to solve.`);
  const flat = flatten(reading, stop.length);
  const { levels, equations, added } = equationsOf(reading);
  const levelValues = [...levels].map(([name, level]) => ({ name: level, value: initialValue(name) }));
  const assignments = [...flat.assignments, ...levelValues];
  const { steadyState, guess } = steadyStateOf(reading, assignments, added);
  const shocks = reading.names('shock');
  const parameters = reading.names('parameter', 'constant');
  const assigned = new Set(assignments.map((assignment) => assignment.name));
  const covariance = shocks.map((a) =>
    shocks.map((b) => (assigned.has(covarianceName(a, b)) ? covarianceOf(a, b) : ZERO)),
  );
  const needed = [...equations.flatMap(sidesOf), ...new Set(covariance.flat())].flatMap(namesIn);
  checkKnown(reading, stop, needed, [...assignments, ...guess, ...steadyState], given);
  const used = [...guess, ...steadyState].flatMap(({ value }) => namesIn(value));
  const specification = {
    name: reading.name,
    variables: reading.names('variable'),
    shocks,
    parameters,
    labels: reading.labels,
    equations,
    calibration: slice(assignments, [...parameters, ...needed, ...used]),
    steadyState,
    guess,
    guessedAt: guessedAt(reading, flat)?.concat(levelValues),
    covariance,
    steadyStateTolerance: stop.checksSteadyState ? DYNARE_TOLERANCE : Infinity,
    nearestSteadyState: reading.linear,
    defaults: { ...stop.defaults, ...(reading.linear && { order: 1 }) },
  };
  return { specification, levels, added };
}

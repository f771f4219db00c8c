import { checkOptions } from '../support/checks';
import { InputError } from '../support/errors';
import { Model, type Values } from '../model/model';
import type { Structure } from '../model/structure';
import { structureAt } from './commands/runs';
import { mainStop, type Stop } from './commands/stops';
import { giveNotice } from './notice';
import { Reading } from './statements/reading';
import { readStatements } from './statements/statements';
import { expandMacros } from './text/macro/expand';
import { readSource } from './text/source';

/**
 * How a Dynare file is read.
 * @example readDynare('rbc.mod', { define: { sticky: true }, parameters: { rho: 0.9 } })
 */
export interface DynareOptions {
  /** Macro variables that are set before the file is read, like Dynare's `-D`. */
  readonly define?: Readonly<Record<string, boolean | number | string | readonly (number | string)[]>>;
  /** As in `model.with`, but in time to supply a parameter that the file leaves unset or computes in MATLAB. */
  readonly parameters?: Values;
}

function refuseSteadyStateFile(reading: Reading): void {
  const { name } = reading;
  if (reading.script(`${name}_steadystate`) === undefined) return;
  throw reading.error(
    reading.stops[0]?.at ?? { offset: 0 },
    `Dynare would take the steady state from the external file ${name}_steadystate.m, and MATLAB is never run. ` +
      'Move its formulas to a steady_state_model block, or give an initval block, and rename that file.',
  );
}

/** The model at the first `stoch_simul`, or else at the end; or at the first path, if MATLAB changes it after that. */
function takeModel(reading: Reading, given: ReadonlySet<string>): { stop: Stop; structure: Structure } {
  const takeAt = (stop: Stop): ReturnType<typeof takeModel> => ({ stop, structure: structureAt(reading, stop, given) });
  const stop = mainStop(reading);
  try {
    return takeAt(stop);
  } catch (error) {
    if (!(error instanceof InputError) || stop.command !== 'end' || reading.stops.length === 0) throw error;
    return takeAt(reading.stops[0]);
  }
}

/**
 * The model in the text of a Dynare file, as it stands at the first `stoch_simul`. `file` names it in errors, and its
 * folder is searched for includes.
 * @example parseDynare('var y; varexo e; model; y = 0.9*y(-1) + e; end; shocks; var e = 1; end;').steadyState()
 */
export function parseDynare(text: string, options: DynareOptions & { readonly file?: string } = {}): Model {
  checkOptions(options, ['file', 'define', 'parameters']);
  const { file = 'model.mod', define, parameters = {} } = options;
  const reading = new Reading(file, expandMacros(text, file, define));
  readStatements(reading);
  if (options.file !== undefined) refuseSteadyStateFile(reading);
  const { stop, structure } = takeModel(reading, new Set(Object.keys(parameters)));
  let model: Model;
  try {
    model = new Model(structure, new Map(Object.entries(parameters))).with(parameters);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
  giveNotice(reading, stop);
  return model;
}

/**
 * The model in a Dynare .mod file, as it stands at the first `stoch_simul`.
 * @example perturb(readDynare('rbc.mod').with({ rho: 0.9 }))
 */
export function readDynare(file: string, options: DynareOptions = {}): Model {
  checkOptions(options, ['define', 'parameters']);
  return parseDynare(readSource(file), { ...options, file });
}

import { basename, extname } from 'pathe';
import { checkOptions } from '../support/checks';
import { InputError } from '../support/errors';
import { warn } from '../support/notices';
import { listNames } from '../support/spelling';
import { Model, type Values } from '../model/model';
import { Structure } from '../model/structure';
import type { Commands } from '../model/commands';
import type { Specification } from '../model/specification';
import { assemble, type Assembly } from './model/assemble';
import { type Expansion, expandMacros } from './text/macro/expand';
import { Reading } from './statements/reading';
import { readSource } from './text/source';
import { readStatements } from './statements/statements';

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

/** What a reading for the model passes over, and one for the path takes. */
const PATH_STATEMENTS = /^(a deterministic shock|initval|endval|histval|steady|m?shocks|periods)$/;

/** The one notice of everything that was passed over. */
function giveNotice(reading: Reading): void {
  const offsets = new Map<string, number[]>();
  const { solver } = reading;
  const bounds = solver && !reading.stochastic ? [] : [...reading.bounds.values()];
  for (const { what, offset } of [
    ...bounds.map(({ offset }) => ({ what: 'the tag mcp', offset })),
    ...reading.skipped,
  ]) {
    if (solver && offset < solver.offset && PATH_STATEMENTS.test(what)) continue;
    if (!offsets.get(what)?.push(offset)) offsets.set(what, [offset]);
  }
  const items = [...offsets].map(([what, [first, ...others]]) => {
    const more = others.length > 0 ? ` and ${others.length} more` : '';
    return `${what} (${reading.place(first)}${more})`;
  });
  const sentences = [...(items.length > 0 ? [`Skipped, and not run: ${listNames(items)}.`] : []), ...reading.remarks];
  if (sentences.length > 0) warn(`${basename(reading.file)}: ${sentences.join(' ')}`);
}

function refuseSteadyStateFile(reading: Reading, name: string): void {
  if (reading.script(`${name}_steadystate`) === undefined) return;
  throw reading.error(
    reading.taken ?? { offset: 0 },
    `Dynare would take the steady state from the external file ${name}_steadystate.m, and MATLAB is never run. ` +
      'Move its formulas to a steady_state_model block, or give an initval block, and rename that file.',
  );
}

/** A file after its macros, with the parameters that the caller gives. */
interface Source {
  readonly file: string;
  readonly name: string;
  readonly expansion: Expansion;
  readonly given: ReadonlySet<string>;
  /** Whether files beside it count. */
  readonly hasFolder: boolean;
}

function read(source: Source, purpose: Reading['purpose']): Reading {
  const reading = new Reading(source.file, source.expansion, purpose);
  readStatements(reading);
  if (source.hasFolder) refuseSteadyStateFile(reading, source.name);
  return reading;
}

/** The model at the first `stoch_simul`, or else at the end; or at the solver of a path, if MATLAB changes it after that. */
function readModel(source: Source): { reading: Reading; assembly: Assembly } {
  const reading = read(source, 'model');
  try {
    return { reading, assembly: assemble(reading, source.name, source.given) };
  } catch (error) {
    if (!(error instanceof InputError) || reading.taken || !reading.solver) throw error;
    const earlier = read(source, 'path');
    return { reading: earlier, assembly: assemble(earlier, source.name, source.given) };
  }
}

/** What the file asks for. The modules that carry it out are loaded only then, so that reading stays quick. */
function commandsOf(source: Source, reading: Reading, assembly: Assembly): Commands {
  const replays = (): typeof import('./commands/replay') => require('./commands/replay');
  const checkUnamended = ({ structure }: Model): void => {
    if (structure.specification.equations === assembly.specification.equations) return;
    throw new InputError(`The equations are no longer those of ${source.file}. Amend the file itself.`);
  };
  const replayFor = (model: Model): import('./commands/replay').Replay =>
    new (replays().Replay)(reading, assembly, model.structure, model.changes);
  const asksFor = (command: string): boolean =>
    reading.timeline.events.some((event) => 'command' in event && event.command === command);
  return {
    steady: asksFor('steady'),
    stochastic: reading.stochastic,
    ...(asksFor('resid') && { residuals: (model) => replays().residualsAtCommands(reading, replayFor(model)) }),
    ...(asksFor('check') && {
      check: {
        qzCriterium: reading.check?.qzCriterium,
        model: (model) => replays().modelAtCheck(reading, replayFor(model), model),
      },
    }),
    ...(reading.solver && {
      scenario(model) {
        checkUnamended(model);
        const path = read(source, 'path');
        const pathAssembly = assemble(path, source.name, new Set(model.changes.keys()));
        const remarks = path.remarks.filter((remark) => !reading.remarks.includes(remark));
        if (path.bounds.size > 0 && !path.enforcesBounds) remarks.push('The tag mcp is not applied without lmmcp.');
        if (remarks.length > 0) warn(`${basename(source.file)}: ${remarks.join(' ')}`);
        const { scenarioOf } = require('./commands/scenario') as typeof import('./commands/scenario');
        return scenarioOf(path, pathAssembly, model.changes);
      },
    }),
  };
}

/**
 * The model in the text of a Dynare file, as it stands at the first `stoch_simul`. `file` names it in errors, and its
 * folder is searched for includes.
 * @example parseDynare('var y; varexo e; model; y = 0.9*y(-1) + e; end; shocks; var e = 1; end;').steadyState()
 */
export function parseDynare(text: string, options: DynareOptions & { readonly file?: string } = {}): Model {
  checkOptions(options, ['file', 'define', 'parameters']);
  const { file = 'model.mod', define, parameters = {} } = options;
  const source = {
    file,
    name: basename(file, extname(file)),
    expansion: expandMacros(text, file, define),
    given: new Set(Object.keys(parameters)),
    hasFolder: options.file !== undefined,
  };
  const { reading, assembly } = readModel(source);
  const specification: Specification = { ...assembly.specification, commands: commandsOf(source, reading, assembly) };
  let model: Model;
  try {
    model = new Model(new Structure(specification), new Map(Object.entries(parameters))).with(parameters);
  } catch (error) {
    throw error instanceof InputError ? new InputError(`${file}: ${error.message}`) : error;
  }
  giveNotice(reading);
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

import { InputError } from '../../support/errors';
import { perObject } from '../../support/lazy';
import type { Token } from '../../model/scanner';
import { KINDS, readChangeType, readDeclaration, readLabelledNames, readPredetermined } from './declarations';
import { declineOption, isOn, readOptionsOf } from '../commands/options';
import { addStop } from '../commands/stops';
import {
  readControls,
  readForesightCommand,
  readHistory,
  readPeriods,
  refusePath,
  USE_BLOCKS,
} from '../commands/foresight';
import {
  CALIBRATING_COMMANDS,
  DATA_COMMANDS,
  FORESIGHT_COMMANDS,
  HARMLESS_BLOCKS,
  HARMLESS_COMMANDS,
  REFUSED,
} from '../text/keywords';
import { loseParameters, loseShocks, readMatlab, readVerbatim } from './matlab';
import { readModel, readModelOptions } from './model-block';
import type { Reading } from './reading';
import { readSavedValues } from './saved-values';
import { readCovarianceMatrix, readShocks } from './shocks';
import { readCheck, readStochSimul } from '../commands/stoch-simul';
import { endStatement, readBlock, readOptions, skipStatement } from '../text/syntax';
import {
  markSteadyState,
  readHomotopy,
  readInitialValues,
  readParameterValue,
  readSteadyOptions,
  readSteadyStateModel,
} from './values';

type Reader = (reading: Reading, keyword: Token) => void;

function skipCommand(reading: Reading, keyword: Token): void {
  reading.skip(keyword.text.toLowerCase(), keyword.offset);
  skipStatement(reading.scanner);
}

function skipValue(reading: Reading, name: Token): void {
  reading.skip(`the value of ${name.text}`, name.offset);
  reading.scanner.match(/[^;\n]*/y);
}

function skipBlock(reading: Reading, keyword: Token): void {
  skipCommand(reading, keyword);
  readBlock(reading.scanner, keyword, () => skipStatement(reading.scanner));
}

/** `steady`, `resid` and `check` are reported with the next command that computes. */
function reported(read: Reader): Reader {
  return (reading, keyword) => {
    reading.wait(keyword.text.toLowerCase(), keyword.offset, () => true, true);
    read(reading, keyword);
  };
}

function readSteady(reading: Reading, keyword: Token): void {
  readSteadyOptions(reading, 'steady');
  const mode = reading.settings.solver.get('homotopy_mode');
  if (reading.homotopy.length > 0 && !mode)
    declineOption(reading, 'homotopy_setup', keyword, 'as in Dynare, this steady needs homotopy_mode to follow it');
  if (reading.homotopy.length > 0 && isOn(mode)) {
    for (const { name, first } of reading.homotopy) if (first) reading.assign(name, first, keyword);
    markSteadyState(reading, keyword);
    for (const { name, last } of reading.homotopy) reading.assign(name, last, keyword);
  }
  markSteadyState(reading, keyword);
}

function readResid(reading: Reading, keyword: Token): void {
  // Dynare 4 took a number of periods here.
  if (!reading.scanner.match(/\(\s*\d+\s*\)/y)) readOptionsOf(reading, 'resid');
  skipStatement(reading.scanner);
  reading.timeline.events.push({ command: 'resid', at: keyword });
}

/** A statement that gives a path its values in a way that is not read. */
function refusingPaths(skip: Reader): Reader {
  return (reading, keyword) => {
    refusePath(reading, keyword, USE_BLOCKS);
    skip(reading, keyword);
  };
}

/** A command that computes, in a part of the file that could not be read. */
function readRefused(reading: Reading, keyword: Token): void {
  addStop(reading, keyword);
  if (reading.scanner.peek().kind !== 'end') skipStatement(reading.scanner);
}

/** A command such as `estimation`, which leaves the parameters at values that only running it would give. */
function readCalibrating(reading: Reading, keyword: Token): void {
  skipCommand(reading, keyword);
  const name = keyword.text.toLowerCase();
  reading.beforeEstimation ??= reading.timeline.events.length;
  const remedy = 'Assign the values that it gives, and remove it; or put a stoch_simul before it.';
  loseParameters(reading, reading.names('parameter'), keyword, remedy);
  if (/^(estimation|method_of_moments)$/.test(name)) loseShocks(reading, keyword, remedy);
}

function readExternalFunction(reading: Reading): void {
  reading.external.add(readOptions(reading.scanner).get('name')?.value ?? '');
  endStatement(reading.scanner);
}

/** Statements that Dynare applies to the whole file, wherever they stand. */
const STRUCTURAL: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ...[...KINDS.keys()].map((name) => [name, readDeclaration] as const),
  ['predetermined_variables', readPredetermined],
  ['change_type', readChangeType],
  ['model_local_variable', (reading) => readLabelledNames(reading, () => undefined)],
  ['external_function', readExternalFunction],
  ['model', readModel],
  ['model_options', readModelOptions],
  ['steady_state_model', readSteadyStateModel],
]);

/** Blocks and commands that count only for the commands after them. */
const BLOCKS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ...[...HARMLESS_BLOCKS].map((name) => [name, skipBlock] as const),
  ['initval', readInitialValues],
  ['endval', readInitialValues],
  ['homotopy_setup', readHomotopy],
  ['shocks', readShocks],
  ['mshocks', readShocks],
  ['histval', readHistory],
  ['perfect_foresight_controlled_paths', readControls],
  ['shock_paths', refusingPaths(skipBlock)],
]);
const COMMANDS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ...[...HARMLESS_COMMANDS].map((name) => [name, skipCommand] as const),
  ...[...CALIBRATING_COMMANDS].map((name) => [name, readCalibrating] as const),
  ...[...DATA_COMMANDS].map((name) => [name, refusingPaths(skipCommand)] as const),
  ...[...FORESIGHT_COMMANDS].map((name) => [name, readForesightCommand] as const),
  ['periods', readPeriods],
  ['load_params_and_steady_state', readSavedValues],
  ['check', reported(readCheck)],
  ['steady', reported(readSteady)],
  ['resid', reported(readResid)],
  ['stoch_simul', readStochSimul],
]);

/** dynare++ takes the covariance from `vcov`, which in a file for Dynare is only a MATLAB variable. */
const isForDynarePlusPlus = perObject(({ scanner }: Reading) => !/\b(shocks|stoch_simul)\s*[;(]/i.test(scanner.text));

function readerOf(reading: Reading, token: Token): Reader | undefined {
  const { broken, kinds, scanner } = reading;
  const word = token.text.toLowerCase();
  const assigns = /^\s*=/.test(scanner.text.slice(token.offset + word.length, token.offset + word.length + 100));
  const isMatrix = token.text === 'Sigma_e' || (word === 'vcov' && isForDynarePlusPlus(reading));
  if (kinds.has(token.text) && (assigns || !(STRUCTURAL.has(word) || COMMANDS.has(word))))
    return broken ? skipValue : readParameterValue;
  if (assigns) return isMatrix && !broken ? readCovarianceMatrix : undefined;
  const refusal = REFUSED.get(word);
  if (refusal) throw reading.error(token, `${token.text} would change the model. ${refusal}`);
  if (word === 'verbatim') return readVerbatim;
  if (broken && BLOCKS.has(word)) return skipBlock;
  if (broken && COMMANDS.has(word))
    return /^(stoch_simul|simul|perfect_foresight_solver)$/.test(word) ? readRefused : skipCommand;
  return STRUCTURAL.get(word) ?? BLOCKS.get(word) ?? COMMANDS.get(word);
}

/** Reads one statement. After the first command that computes, a fault costs only the commands that follow it. */
function readStatement(reading: Reading, token: Token): void {
  const { scanner, skipped, waiting } = reading;
  const reader = token.kind === 'name' ? readerOf(reading, token) : undefined;
  const counts = [skipped.length, waiting.length];
  try {
    if (reader) reader(reading, scanner.next());
    else readMatlab(reading);
  } catch (error) {
    const isFatal = reading.stops.length === 0 || reading.broken || STRUCTURAL.has(token.text.toLowerCase());
    if (isFatal || !(error instanceof InputError)) throw error;
    reading.broken = error;
    [skipped.length, waiting.length] = counts;
    scanner.offset = token.offset;
  }
}

/** Reads every statement of the file into `reading`. */
export function readStatements(reading: Reading): void {
  const { scanner } = reading;
  for (let token = scanner.peek(); token.kind !== 'end'; token = scanner.peek()) {
    if (scanner.accept(';')) continue;
    reading.countStatements(1, token.offset);
    readStatement(reading, token);
  }
  if (reading.fault) throw reading.fault;
}

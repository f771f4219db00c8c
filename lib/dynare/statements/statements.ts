import { perObject } from '../../support/lazy';
import type { Token } from '../../model/scanner';
import { KINDS, readChangeType, readDeclaration, readLabelledNames, readPredetermined } from './declarations';
import { readForesightCommand, readHistory, readPeriods, refusePath, USE_BLOCKS } from '../commands/foresight';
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
import { markSteadyState, readHomotopy, readInitialValues, readParameterValue, readSteadyStateModel } from './values';

type Reader = (reading: Reading, keyword: Token) => void;

function skipCommand(reading: Reading, keyword: Token): void {
  reading.skip(keyword.text.toLowerCase(), keyword.offset);
  skipStatement(reading.scanner);
}

function skipBlock(reading: Reading, keyword: Token): void {
  skipCommand(reading, keyword);
  readBlock(reading.scanner, keyword, () => skipStatement(reading.scanner));
}

function readSteady(reading: Reading, keyword: Token): void {
  if (readOptions(reading.scanner).has('nocheck')) reading.checksSteadyState = false;
  skipStatement(reading.scanner);
  if (reading.homotopy.length > 0) {
    for (const { name, first } of reading.homotopy) if (first) reading.assign(name, first, keyword);
    markSteadyState(reading, keyword, 'steady');
    for (const { name, last } of reading.homotopy) reading.assign(name, last, keyword);
  }
  markSteadyState(reading, keyword, 'steady');
}

function readResid(reading: Reading, keyword: Token): void {
  skipStatement(reading.scanner);
  markSteadyState(reading, keyword, 'resid');
}

function readDataCommand(reading: Reading, keyword: Token): void {
  refusePath(reading, keyword, USE_BLOCKS);
  skipCommand(reading, keyword);
}

/** A reader for one purpose of the reading, with another for the other. */
function byPurpose(readers: Record<Reading['purpose'], Reader>): Reader {
  return (reading, keyword) => readers[reading.purpose](reading, keyword);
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
  ['verbatim', readVerbatim],
]);

/** Blocks and commands that count only until the model is taken. */
const BLOCKS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ...[...HARMLESS_BLOCKS].map((name) => [name, skipBlock] as const),
  ['initval', readInitialValues],
  ['endval', readInitialValues],
  ['homotopy_setup', readHomotopy],
  ['shocks', readShocks],
  ['mshocks', byPurpose({ model: skipBlock, path: readShocks })],
  ['histval', byPurpose({ model: skipBlock, path: readHistory })],
]);
const COMMANDS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  ...[...HARMLESS_COMMANDS].map((name) => [name, skipCommand] as const),
  ...[...CALIBRATING_COMMANDS].map((name) => [name, readCalibrating] as const),
  ...[...DATA_COMMANDS].map((name) => [name, readDataCommand] as const),
  ...[...FORESIGHT_COMMANDS].map((name) => [name, readForesightCommand] as const),
  ['periods', readPeriods],
  ['load_params_and_steady_state', readSavedValues],
  ['check', readCheck],
  ['steady', readSteady],
  ['resid', readResid],
  ['stoch_simul', byPurpose({ model: readStochSimul, path: skipCommand })],
]);

/** dynare++ takes the covariance from `vcov`, which in a file for Dynare is only a MATLAB variable. */
const isForDynarePlusPlus = perObject(({ scanner }: Reading) => !/\b(shocks|stoch_simul)\s*[;(]/i.test(scanner.text));

function readerOf(reading: Reading, token: Token): Reader | undefined {
  const { taken, kinds, scanner } = reading;
  const word = token.text.toLowerCase();
  const assigns = /^\s*=/.test(scanner.text.slice(token.offset + word.length, token.offset + word.length + 100));
  const isMatrix = token.text === 'Sigma_e' || (word === 'vcov' && isForDynarePlusPlus(reading));
  if (kinds.has(token.text) && (assigns || !(STRUCTURAL.has(word) || COMMANDS.has(word))))
    return taken ? undefined : readParameterValue;
  if (assigns) return isMatrix && !taken ? readCovarianceMatrix : undefined;
  const refusal = REFUSED.get(word);
  if (refusal) throw reading.error(token, `${token.text} would change the model. ${refusal}`);
  if (taken && BLOCKS.has(word)) return skipBlock;
  // `check` and `resid` still see the model that was taken, unless something in between may have changed it.
  const seesModel = /^(check|resid)$/.test(word) && (reading.skipped.at(-1)?.offset ?? 0) < (taken?.offset ?? 0);
  if (taken && COMMANDS.has(word) && !seesModel && !FORESIGHT_COMMANDS.has(word)) return skipCommand;
  return STRUCTURAL.get(word) ?? BLOCKS.get(word) ?? COMMANDS.get(word);
}

/** Reads every statement of the file into `reading`. */
export function readStatements(reading: Reading): void {
  const { scanner } = reading;
  for (let token = scanner.peek(); token.kind !== 'end'; token = scanner.peek()) {
    if (scanner.accept(';')) continue;
    reading.countStatements(1, token.offset);
    const reader = token.kind === 'name' ? readerOf(reading, token) : undefined;
    if (reader) reader(reading, scanner.next());
    else readMatlab(reading);
  }
  if (reading.fault) throw reading.fault;
  // With no stoch_simul, the model is taken as it stands before any estimation, or else at the end.
  if (!reading.taken) reading.timeline.events.splice(reading.beforeEstimation ?? Infinity);
}

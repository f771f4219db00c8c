import { type Expression, literal } from '../../model/expression';
import { readDate } from '../../model/parser';
import type { Token } from '../../model/scanner';
import { InputError } from '../../support/errors';
import type { Reading } from '../statements/reading';
import { type DatedValues, historyName, type Marked, matlabName } from '../statements/timeline';
import { readValue, skipSurprise } from '../statements/values';
import { acceptKeyword, endStatement, readBlock, skipStatement } from '../text/syntax';
import { choosesBoundedSolver, chooseSolver, readOptionsOf } from './options';
import { applyOption } from './stoch-simul';
import { addStop, type Stop } from './stops';

// The statements of a perfect-foresight path.

export type ShockUse = Marked<'shock'>['use'];

export const USE_BLOCKS = 'Give the values in initval, endval, histval and shocks blocks.';

const isPath = ({ command }: Stop): boolean => command === 'path';

/** Refuses the paths from here on, or up to the next command `until`, because they depend on what is never read. */
export function refusePath(reading: Reading, at: Token, remedy: string, until?: 'setup' | 'overwrite'): void {
  const error = reading.error(at, `The path depends on ${at.text}, which is not supported. ${remedy}`);
  reading.timeline.events.push({ command: 'refusal', at, error, until });
}

/** Reads `perfect_foresight_setup`, `perfect_foresight_solver`, or `simul`, which is both. */
export function readForesightCommand(reading: Reading, keyword: Token): void {
  const command = keyword.text.toLowerCase() as 'perfect_foresight_setup' | 'perfect_foresight_solver' | 'simul';
  const options = readOptionsOf(reading, command);
  skipStatement(reading.scanner);
  const [periods, datafile] = [options.get('periods'), options.get('datafile')];
  if (periods) applyOption(reading, 'periods', periods);
  if (datafile) refusePath(reading, { ...keyword, ...datafile, text: 'datafile' }, USE_BLOCKS);
  chooseSolver(reading, options);
  if (options.has('steady_solve_algo'))
    reading.set({ boundsSteadyState: choosesBoundedSolver(options.get('steady_solve_algo')) });
  if (command !== 'perfect_foresight_solver') {
    reading.wait(command, keyword.offset, isPath);
    const periods = reading.settings.options.get('periods');
    reading.timeline.events.push({ command: 'setup', at: keyword, periods, seeksRest: options.has('endval_steady') });
  }
  if (command !== 'perfect_foresight_setup') addStop(reading, keyword);
}

/** Reads the rest of `periods 200;`, the older way to give that option. */
export function readPeriods(reading: Reading): void {
  const { scanner } = reading;
  scanner.accept('=');
  const { text, offset } = scanner.peek();
  applyOption(reading, 'periods', { value: text, offset });
  skipStatement(scanner);
}

/** Reads what only a path needs. A fault in it refuses the path and not the file; `skip` then passes over it. */
function readForPath(reading: Reading, at: Token, read: () => void, skip: () => void, until?: 'overwrite'): void {
  const start = reading.scanner.offset;
  try {
    read();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    reading.timeline.events.push({ command: 'refusal', at, error, until });
    reading.scanner.offset = start;
    skip();
  }
}

function readPathBlock(reading: Reading, keyword: Token, readEntry: () => void): void {
  const { scanner } = reading;
  const each = (read: () => void) => (): void => readBlock(scanner, keyword, read);
  readForPath(
    reading,
    keyword,
    each(readEntry),
    each(() => skipStatement(scanner)),
  );
}

/** Reads `histval`, whose entries are `k(0) = value;` for the period before the first, and so on backwards. */
export function readHistory(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  readOptionsOf(reading, 'values');
  endStatement(scanner);
  reading.wait('histval', keyword.offset, (stop) => isPath(stop) || Boolean(stop.stochastic?.moments?.periods));
  reading.timeline.events.push({ command: 'histval', at: keyword });
  readPathBlock(reading, keyword, () => {
    const name = scanner.name('a variable or "end"');
    reading.kindOf(name, 'variable', 'shock');
    scanner.expect('(', `Give the period, as in ${name.text}(0).`);
    const period = readDate(scanner, name.text);
    if (period > 0) throw reading.error(name, 'histval takes periods up to 0.');
    scanner.expect('=');
    reading.assign(historyName(name.text, period), readValue(reading), name);
    endStatement(scanner);
  });
}

/** One entry of `values`: a number, an expression in brackets, or in brackets a MATLAB list of numbers. */
function readValues(reading: Reading): readonly Expression[] {
  const { scanner, timeline } = reading;
  const number = scanner.match(/([-+]?)\s*((?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?)/iy);
  if (number) return [literal(Number(number[1] + number[2].replace(/d/i, 'e')))];
  if (!scanner.accept('(')) return [readValue(reading)];
  const list = reading.lists.get(timeline.assigned.get(matlabName(scanner.peek().text)));
  if (list && scanner.match(/\w+'?\s*\)/y)) return list();
  const value = readValue(reading);
  scanner.expect(')');
  return [value];
}

/** Reads the rest of `periods 1:3, 5; values 0.1 (2*a);` for `name`, after the word `periods`. */
function readDatedValues(reading: Reading, name: Token): DatedValues[] {
  const { scanner } = reading;
  const [control] = reading.controls;
  if (control)
    throw reading.error(name, `The path depends on a shock inside a MATLAB "${control.text}". Use @#if or @#for.`);
  const ranges: { first: number; last: number }[] = [];
  while (!scanner.accept(';')) {
    const range = scanner.match(/(\d+)(?:\s*:\s*(\d+))?\s*,?/y);
    if (!range) throw scanner.unexpected('a period, or a range such as 1:4');
    ranges.push({ first: Number(range[1]), last: Number(range[2] ?? range[1]) });
    if (Number(range[1]) > Number(range[2])) throw reading.error(name, `The periods ${range[0]} run backwards.`);
  }
  if (!acceptKeyword(scanner, 'values')) throw scanner.unexpected('"values"');
  const entries: (readonly Expression[])[] = [];
  while (!scanner.accept(';')) if (!scanner.accept(',')) entries.push(readValues(reading));

  const fits = ({ length }: readonly Expression[], i: number): boolean =>
    length === 1 || length === ranges[i].last - ranges[i].first + 1;
  if (entries.length !== ranges.length || !entries.every(fits))
    throw reading.error(name, `${name.text} needs one value for each period or range of periods.`);
  reading.countStatements(entries.flat().length, name.offset);
  return ranges.map((range, i) => ({ ...range, values: entries[i] }));
}

/** Reads the rest of `var e; periods 1:3; values 0.1;`, after the word `periods`. */
export function readDatedShock(reading: Reading, shock: Token, use: ShockUse): void {
  const read = (): void => {
    if (reading.kindOf(shock, 'shock', 'constant') === 'constant')
      throw reading.error(shock, `The path depends on the varexo_det ${shock.text}. Declare it with varexo.`);
    for (const dated of readDatedValues(reading, shock))
      reading.timeline.events.push({ command: 'shock', at: shock, use, ...dated });
  };
  const skip = (): void => [0, 1].forEach(() => skipStatement(reading.scanner));
  reading.wait('a deterministic shock', shock.offset, isPath);
  readForPath(reading, shock, read, skip, 'overwrite');
}

/** Reads `perfect_foresight_controlled_paths`, whose entries are `exogenize y; periods 1:2; values 1; endogenize g;`. */
export function readControls(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  const options = readOptionsOf(reading, 'perfect_foresight_controlled_paths');
  endStatement(scanner);
  if (skipSurprise(reading, keyword, options)) return;
  const nameAfter = (word: string, kind: 'variable' | 'shock'): Token => {
    if (!acceptKeyword(scanner, word)) throw scanner.unexpected(`"${word}"`);
    const name = scanner.name(`a ${kind}`);
    reading.kindOf(name, kind);
    endStatement(scanner);
    return name;
  };
  reading.wait(keyword.text.toLowerCase(), keyword.offset, isPath);
  readPathBlock(reading, keyword, () => {
    const at = nameAfter('exogenize', 'variable');
    if (!acceptKeyword(scanner, 'periods')) throw scanner.unexpected('"periods"');
    const ranges = readDatedValues(reading, at);
    const shock = nameAfter('endogenize', 'shock').text;
    for (const dated of ranges) reading.timeline.events.push({ command: 'control', at, shock, ...dated });
  });
}

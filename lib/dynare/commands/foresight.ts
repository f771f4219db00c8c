import { type Expression, literal } from '../../model/expression';
import { readDate } from '../../model/parser';
import type { Token } from '../../model/scanner';
import { words } from '../text/keywords';
import type { Reading } from '../statements/reading';
import { applyOption, declineOption } from './stoch-simul';
import { acceptKeyword, endStatement, readBlock, readOptions, skipStatement } from '../text/syntax';
import { historyName, matlabName } from '../statements/timeline';
import { markSteadyState, readValue } from '../statements/values';

// The statements of a perfect-foresight path. Only a reading for the path goes into their details.

/** Options that change no number. */
const HARMLESS_OPTIONS = words(`
  endogenous_terminal_period first_simulation_period homotopy_alt_starting_point homotopy_initial_step_size
  homotopy_min_step_size homotopy_step_size_increase_success_count markowitz maxit minimal_solving_periods no_homotopy
  noprint print robust_lin_solve solve_algo stack_solve_algo steady_markowitz steady_maxit steady_solve_algo steady_tolf
  steady_tolx tolf tolx`);

/** Refuses the path, if this reading is for it, because it depends on something that is never run or read. */
export function refusePath(reading: Reading, at: Pick<Token, 'text' | 'offset'>, remedy: string): void {
  if (reading.purpose === 'path' && !reading.taken)
    throw reading.error(at, `The path depends on ${at.text}, which is not supported. ${remedy}`);
}

export const USE_BLOCKS = 'Give the values in initval, endval, histval and shocks blocks.';

/** Reads `perfect_foresight_setup`, `perfect_foresight_solver`, or `simul`, which is both. */
export function readForesightCommand(reading: Reading, keyword: Token): void {
  const command = keyword.text.toLowerCase();
  const options = readOptions(reading.scanner);
  skipStatement(reading.scanner);
  if (reading.solver) return reading.skip(command, keyword.offset);
  if (command !== 'perfect_foresight_setup') reading.solver = keyword;
  const periods = options.get('periods');
  if (periods) applyOption(reading, 'periods', periods);
  if (reading.purpose !== 'path') return;

  for (const [name, option] of options) {
    if (name === 'datafile') refusePath(reading, { ...option, text: name }, USE_BLOCKS);
    else if (name === 'lmmcp' || (name === 'solve_algo' && /^1[01]$/.test(option.value))) reading.enforcesBounds = true;
    else if (name === 'endval_steady') markSteadyState(reading, keyword, 'steady');
    else if (name !== 'periods' && !HARMLESS_OPTIONS.has(name)) declineOption(reading, name, option);
  }
  if (command !== 'perfect_foresight_solver') reading.timeline.events.push({ command: 'setup', at: keyword });
  if (reading.solver) reading.take(keyword);
}

/** Reads the rest of `periods 200;`, the older way to give that option. */
export function readPeriods(reading: Reading): void {
  const { scanner } = reading;
  scanner.accept('=');
  const { text, offset } = scanner.peek();
  applyOption(reading, 'periods', { value: text, offset });
  skipStatement(scanner);
}

/** Reads `histval`, whose entries are `k(0) = value;` for the period before the first, and so on backwards. */
export function readHistory(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  readOptions(scanner);
  endStatement(scanner);
  reading.timeline.events.push({ command: 'histval', at: keyword });
  readBlock(scanner, keyword, () => {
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

/** Reads the rest of `var e; periods 1:3, 5; values 0.1 (2*a);`, after the word `periods`. */
export function readDatedShock(reading: Reading, shock: Token, multiplies: boolean): void {
  const { scanner } = reading;
  if (reading.kindOf(shock, 'shock', 'constant') === 'constant')
    refusePath(reading, { ...shock, text: `the varexo_det ${shock.text}` }, 'Declare it with varexo.');
  const [control] = reading.controls;
  if (control)
    refusePath(reading, { ...shock, text: `a shock inside a MATLAB "${control.text}"` }, 'Use @#if or @#for.');

  const ranges: { first: number; last: number }[] = [];
  while (!scanner.accept(';')) {
    const range = scanner.match(/(\d+)(?:\s*:\s*(\d+))?\s*,?/y);
    if (!range) throw scanner.unexpected('a period, or a range such as 1:4');
    ranges.push({ first: Number(range[1]), last: Number(range[2] ?? range[1]) });
    if (Number(range[1]) > Number(range[2])) throw reading.error(shock, `The periods ${range[0]} run backwards.`);
  }
  if (!acceptKeyword(scanner, 'values')) throw scanner.unexpected('"values"');
  const entries: (readonly Expression[])[] = [];
  while (!scanner.accept(';')) if (!scanner.accept(',')) entries.push(readValues(reading));

  const fits = ({ length }: readonly Expression[], i: number): boolean =>
    length === 1 || length === ranges[i].last - ranges[i].first + 1;
  if (entries.length !== ranges.length || !entries.every(fits))
    throw reading.error(shock, `${shock.text} needs one value for each period or range of periods.`);
  reading.countStatements(entries.flat().length, shock.offset);
  ranges.forEach((range, i) =>
    reading.timeline.events.push({ command: 'shock', at: shock, ...range, values: entries[i], multiplies }),
  );
}

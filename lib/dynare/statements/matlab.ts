import { InputError } from '../../support/errors';
import { nearestName } from '../../support/spelling';
import { apply, evaluate, type Expression, leavesOf, literal, parameter } from '../../model/expression';
import { readMatlabExpression } from '../../model/parser';
import { Scanner, type Token } from '../../model/scanner';
import { refusePath, USE_BLOCKS } from '../commands/foresight';
import { MODEL_KEYWORDS } from '../text/keywords';
import { type MatlabStatement, readMatlabLine, targetsOf } from '../text/matlab-text';
import type { List, Reading } from './reading';
import { resetCovariances } from './shocks';
import {
  choosesBoundedSolver,
  chooseSolver,
  declineOption,
  honouredBy,
  SOLUTION_OPTIONS,
  SOLVER_OPTIONS,
} from '../commands/options';
import { applyOption } from '../commands/stoch-simul';
import { readEntryName, readLookUp } from './positions';
import { initialName, matlabName, namesIn } from './timeline';
import { assignParameter, valueExtension } from './values';

// MATLAB is never run. A scalar formula, and a plain statement that sets a parameter or an option, are read. Of any other
// statement we note only what it may change.

const OPENS = /^(if|for|parfor|while|switch|try|do|unwind_protect)$/;
const CLOSES = /^(end(if|for|parfor|while|switch|_try_catch|_unwind_protect)?|until)$/;
const EVALUATES = /^(eval|evalc|evalin|assignin|feval|run)$/;
const SETTER = /\bset_param_value\s*\(\s*(?:['"](\w+)['"]\s*,)?/g;
const SETS_PARAMETERS = /\bset_param_value\b|\bset_all_parameters\b|\bM_\.params\b[^=;\n]{0,200}=(?!=)/;
const PATH_VALUES = /^(oo_\.(endo|exo)_simul|M_\.(det_shocks|(endo|exo)_histval)|ys0_|ex0_)\b/;
const OPTIONS = honouredBy('stoch_simul');
const SETS_OPTION = /^options_\.(\w+)\s*=\s*(\d[\d.e+-]*|true|false|\[[\d\s,:]*\])$/;
const SETS_SHOCKS = /\bset_shock_stderr_value\b|\bM_\.Sigma_e\b[^=;\n]{0,200}=(?!=)/;

function scannerAt(text: string, start: number): Scanner {
  const scanner = new Scanner(text, () => '');
  scanner.offset = start;
  return scanner;
}

/** The scalar formula that a statement holds from `start` up to `end`, or undefined if that is anything else. */
function readFormula(
  reading: Reading,
  { text, offset }: MatlabStatement,
  start: number,
  end?: number,
): Expression | undefined {
  const scanner = scannerAt(
    text
      .slice(0, end)
      .replace(/\.([*/^])/g, ' $1')
      .replaceAll('~=', '!='),
    start,
  );
  const extension = valueExtension(
    reading,
    scanner,
    (name) => (reading.workspace.has(name.text) ? parameter(matlabName(name.text)) : undefined),
    offset,
  );
  try {
    const value = readMatlabExpression(scanner, extension);
    return scanner.peek().kind === 'end' ? value : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The formula of `name = formula`. */
function readHelper(reading: Reading, statement: MatlabStatement): Expression | undefined {
  const head = /^\w+\s*=(?!=)/.exec(statement.text);
  return head ? readFormula(reading, statement, head[0].length) : undefined;
}

const isKnown = ({ timeline }: Reading, value: Expression): boolean =>
  !namesIn(value).some((name) => timeline.isUnknown(name));

/** Takes `set_param_value('rho', formula)` or `M_.params(2) = formula`. Only the first sets the MATLAB variable too. */
function setParameter(reading: Reading, statement: MatlabStatement): boolean {
  const { text, offset } = statement;
  const call = /^set_param_value\s*\(\s*['"](\w+)['"]\s*,(?=[^]*\)$)/.exec(text);
  const scanner = scannerAt(text, 'M_'.length);
  const entry = text.startsWith('M_.params') ? readEntryName(reading, scanner, 'M_') : undefined;
  const name = call?.[1] ?? (scanner.accept('=') ? entry : undefined);
  if (!name || reading.kinds.get(name) !== 'parameter') return false;
  const value = call
    ? readFormula(reading, statement, call[0].length, -1)
    : readFormula(reading, statement, scanner.offset);
  if (!value || !isKnown(reading, value)) return false;
  // Repeating the number that a parameter has changes nothing, even inside a loop.
  const numberOf = (formula?: Expression): number =>
    formula && leavesOf(formula).length === 0 ? evaluate(formula, () => NaN) : NaN;
  if (numberOf(value) === numberOf(reading.timeline.assigned.get(name))) return true;
  if (reading.controls.length > 0) return false;
  reading.wait(`the value of ${name}`, offset, () => true);
  if (call) assignParameter(reading, { kind: 'name', text: name, offset }, value);
  else reading.timeline.assign(name, value);
  return true;
}

/** Takes `options_.hp_filter = 1600` and its like, or `set_dynare_seed(1)`. */
function setOption(reading: Reading, { text, offset }: MatlabStatement): boolean {
  if (reading.controls.length > 0) return false;
  const seed = /^set_dynare_seed\s*\(\s*(\d{1,9})\s*\)$/.exec(text);
  if (seed) reading.set({ seed: Number(seed[1]) });
  const [, name, value] = SETS_OPTION.exec(text.replace('.lmmcp.status', '.lmmcp')) ?? [];
  if (SOLVER_OPTIONS.includes(name)) {
    chooseSolver(reading, new Map([[name, { offset, value }]]));
    if (name === 'solve_algo') reading.set({ boundsSteadyState: choosesBoundedSolver({ offset, value }) });
    return true;
  }
  // Every stoch_simul sets the order afresh, but keeps the other options.
  const isOption = name !== 'order' && OPTIONS.has(name);
  if (isOption) applyOption(reading, name, { offset, value });
  return isOption || seed !== null;
}

/** The entries of `[0.1; 0.2]`. */
function listedNumbers({ text }: MatlabStatement): List | undefined {
  const items = /=\s*\[([-+\d\s.eE,;]+)\]'?$/.exec(text)?.[1].match(/[^\s,;]+/g);
  const numbers = items?.map(Number);
  return !numbers || numbers.some(Number.isNaN) ? undefined : () => numbers.map(literal);
}

const REPEATED = /^(\w+\s*=\s*(?:(cumprod|cumsum)\s*\()?)(.+)\*\s*ones\s*\(\s*(\d{1,5})\s*,\s*(\d{1,5})\s*\)\s*(\))?$/;

/** The entries of `g*ones(40, 1)`, or of its `cumprod` or `cumsum`: a level that is constant, or grows steadily. */
function repeatedValues(reading: Reading, statement: MatlabStatement, name: string): List | undefined {
  const [, head, accumulation, factor, rows, columns, closing] = REPEATED.exec(statement.text) ?? [];
  if (!head || (rows !== '1' && columns !== '1') || Boolean(closing) !== Boolean(accumulation)) return undefined;
  const value = readFormula(reading, statement, head.length, head.length + factor.length);
  if (!value || !isKnown(reading, value)) return undefined;
  const entry = parameter(matlabName(`${name}.${statement.offset}`));
  reading.timeline.assign(entry.name, value);
  return () =>
    Array.from({ length: Number(rows) * Number(columns) }, (_, i) =>
      accumulation ? apply(accumulation === 'cumprod' ? '^' : '*', entry, literal(i + 1)) : entry,
    );
}

/** Takes a plain list of values. Only a dated shock can use one. */
function setList(reading: Reading, statement: MatlabStatement): boolean {
  const { text, offset } = statement;
  const name = /^(\w+)\s*=[^=]*$/.exec(text)?.[1];
  if (!name || reading.kinds.get(name) === 'parameter') return false;
  const entries = listedNumbers(statement) ?? repeatedValues(reading, statement, name);
  if (!entries) return false;
  const unknown = reading.unknown({ offset }, `${name}, a MATLAB array, and MATLAB is never run`);
  reading.lists.set(unknown, entries);
  setWorkspace(reading, { kind: 'name', text: name, offset }, unknown);
  return true;
}

/** Takes `where = strmatch('k', M_.endo_names, 'exact')`. Only the position in one of Dynare's vectors can use it. */
function setPosition(reading: Reading, { text, offset }: MatlabStatement): boolean {
  const [head, name] = /^(\w+)\s*=(?=.*_names)/.exec(text) ?? [];
  if (!head || reading.kinds.has(name)) return false;
  const scanner = scannerAt(text, head.length);
  const position = readLookUp(reading, scanner);
  if (!position || scanner.peek().kind !== 'end') return false;
  const unknown = reading.unknown({ offset }, `${name}, which MATLAB computes here, but MATLAB is never run`);
  reading.positions.set(unknown, position);
  setWorkspace(reading, { kind: 'name', text: name, offset }, unknown);
  return true;
}

function setWorkspace(reading: Reading, name: Token, value: Expression): void {
  reading.assign(matlabName(name.text), value, name);
  reading.workspace.set(name.text, name.offset);
}

/** Marks parameters as set by a statement that is not run. */
export function loseParameters(reading: Reading, names: readonly string[], at: Token, remedy?: string): void {
  for (const name of names) {
    const advice = remedy ?? `Write "${name} = value;" on a line of its own instead, or give its value with --set.`;
    reading.timeline.assign(
      name,
      reading.unknown(at, `${name}, which "${at.text}" may set here, but that is never run`, advice),
    );
  }
}

export function loseShocks(reading: Reading, at: Token, remedy = 'Use a shocks block.'): void {
  resetCovariances(
    reading,
    reading.unknown(at, `variances that "${at.text}" may set here, but that is never run`, remedy),
    at,
  );
}

function loseWorkspace(reading: Reading, at: Token): void {
  reading.loaded = reading.unknown(at, `a value that "${at.text}" may give here, but MATLAB is never run`);
  for (const name of reading.workspace.keys()) reading.timeline.assign(matlabName(name), reading.loaded);
}

function noteTarget(reading: Reading, target: string, { offset, text }: MatlabStatement): void {
  const at: Token = { kind: 'name', text: target, offset };
  const [root, field] = target.split('.');
  if (target === 'M_' || target === 'M_.params') loseParameters(reading, reading.names('parameter'), at);
  if (target === 'M_' || target === 'M_.Sigma_e') loseShocks(reading, at);
  if (root === 'oo_' && field?.endsWith('steady_state')) {
    const value = reading.unknown(
      at,
      `${target}, which MATLAB sets here, but MATLAB is never run`,
      'Use an initval block.',
    );
    for (const name of reading.names(field.startsWith('exo') ? 'shock' : 'variable'))
      reading.timeline.assign(initialName(name), value);
  }
  if (PATH_VALUES.test(target))
    refusePath(
      reading,
      { ...at, text: `MATLAB that sets ${target}` },
      USE_BLOCKS,
      root === 'oo_' ? 'setup' : undefined,
    );
  if (root === 'options_' && field !== 'order' && SOLUTION_OPTIONS.includes(field))
    throw reading.error(at, `MATLAB sets ${target} here, but is never run. Give ${field} to stoch_simul.`);
  if (
    root === 'options_' &&
    ((OPTIONS.has(field) && field !== 'order') || field === 'bandpass' || SOLVER_OPTIONS.includes(field))
  )
    declineOption(reading, target, at, 'MATLAB is never run');
  if (target === 'options_.steadystate.nocheck') reading.set({ checksSteadyState: /=\s*(0|false)$/.test(text) });
  if (reading.kinds.get(root) === 'parameter') {
    const reason = `${root}, which is assigned here as MATLAB, where Dynare would not set the parameter`;
    reading.timeline.assign(root, reading.unknown(at, reason, `Write "${root} = value;" on a line of its own.`));
  }
  setWorkspace(
    reading,
    { ...at, text: root },
    reading.unknown(at, `${root}, which MATLAB computes here, but MATLAB is never run`),
  );
}

/** Notes what the code that a statement calls may change: `eval`, `load`, or a .m file beside the model. */
function noteCalls(reading: Reading, { text, outline }: MatlabStatement, first: Token): void {
  for (const { 1: name, index } of text.matchAll(SETTER)) {
    if (!outline.includes('set_param_value')) break;
    const at = { ...first, text: 'set_param_value', offset: first.offset + index };
    loseParameters(reading, name ? [name] : reading.names('parameter'), at);
  }
  if (outline.includes('set_shock_stderr_value')) loseShocks(reading, first);
  if (first.text === 'load') loseWorkspace(reading, first);
  for (const name of new Set((first.text === 'run' ? text : outline).match(/[A-Za-z]\w*/g))) {
    const script = EVALUATES.test(name) ? text : reading.script(name);
    if (script === undefined || reading.workspace.has(name)) continue;
    const at = { ...first, text: name };
    if (SETS_PARAMETERS.test(script))
      loseParameters(reading, reading.names('parameter'), at, 'Assign the parameters in the .mod file.');
    if (SETS_SHOCKS.test(script)) loseShocks(reading, at);
    if (/\boo_\.(endo|exo)_simul\b[^=;\n]{0,200}=(?!=)/.test(script)) refusePath(reading, at, USE_BLOCKS, 'setup');
    if (!/^[ \t]*function\b/m.test(script)) loseWorkspace(reading, at);
  }
}

function checkSpelling(reading: Reading, { outline }: MatlabStatement, first: Token): void {
  const meant = first.text.length > 3 && !outline.includes('=') && nearestName(first.text, MODEL_KEYWORDS);
  if (
    meant &&
    meant[0] === first.text[0].toLowerCase() &&
    !reading.workspace.has(first.text) &&
    reading.script(first.text) === undefined
  ) {
    throw reading.error(first, `Unknown command "${first.text}". Did you mean "${meant}"?`);
  }
}

function noteStatement(reading: Reading, statement: MatlabStatement, verbatim: boolean): void {
  const { offset, outline } = statement;
  const first: Token = { kind: 'name', text: /^\w*/.exec(outline)?.[0] ?? '', offset };
  if (!reading.broken && [setParameter, setOption, setList, setPosition].some((take) => take(reading, statement)))
    return;
  const helper = reading.broken ? undefined : readHelper(reading, statement);
  const isScalar = helper && isKnown(reading, helper);
  if (!isScalar && !verbatim) reading.skip('MATLAB', offset);
  if (reading.broken) return;
  if (!isScalar) noteCalls(reading, statement, first);
  if (helper && reading.kinds.get(first.text) !== 'parameter') return setWorkspace(reading, first, helper);
  // Dynare would leave such a parameter without a value, so there is no other answer to differ from.
  if (helper && !verbatim && !reading.timeline.assigned.has(first.text)) return assignParameter(reading, first, helper);
  if (!verbatim) checkSpelling(reading, statement, first);
  if (OPENS.test(first.text)) reading.controls.push(first);
  for (const target of targetsOf(statement)) noteTarget(reading, target, statement);
  if (CLOSES.test(/\w*$/.exec(outline.slice(-30))?.[0] ?? '') || first.text === 'until') reading.controls.pop();
}

function takeLine(reading: Reading): MatlabStatement[] {
  const { scanner } = reading;
  const start = scanner.peek().offset;
  const { statements, end, open } = readMatlabLine(scanner.text, start);
  if (open && !reading.broken)
    throw scanner.error(start, 'A bracket that opens in this MATLAB statement never closes.');
  reading.countStatements(Math.max(0, statements.length - 1), start);
  scanner.offset = end;
  return statements;
}

/** Reads the rest of a line that starts with no word of Dynare's, which Dynare would hand to MATLAB. */
export function readMatlab(reading: Reading): void {
  for (const statement of takeLine(reading)) noteStatement(reading, statement, false);
}

/** Reads a `verbatim` block, which ends at the first `end;`. */
export function readVerbatim(reading: Reading, keyword: Token): void {
  reading.skip('verbatim', keyword.offset);
  while (reading.scanner.peek().kind !== 'end') {
    for (const statement of takeLine(reading)) {
      if (statement.text === 'end' && statement.closed) {
        reading.scanner.offset = statement.offset + 'end'.length;
        return;
      }
      noteStatement(reading, statement, true);
    }
  }
  if (!reading.broken) throw reading.error(keyword, 'This verbatim block has no "end;".');
}

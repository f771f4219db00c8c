import type { InputError } from '../../support/errors';
import { suggestion } from '../../support/spelling';
import { type Expression, literal, parameter } from '../../model/expression';
import { FUNCTIONS } from '../../model/operators';
import { type Extension, isCallable, readExpression } from '../../model/parser';
import type { Scanner, Token } from '../../model/scanner';
import { choosesBoundedSolver, chooseSolver, readOptionsOf } from '../commands/options';
import { readEntry } from './positions';
import type { Reading } from './reading';
import { endStatement, type Option, readBlock, skipStatement, skipUntil } from '../text/syntax';
import { initialName, initialValue, matlabName } from './timeline';

// The statements that give values: to parameters, to the first guess and to the steady state.

const CONSTANTS: ReadonlyMap<string, number> = new Map(
  Object.entries({ pi: Math.PI, eps: Number.EPSILON, inf: Infinity, Inf: Infinity, nan: NaN, NaN, true: 1, false: 0 }),
);
const NO_SCOPE = new Map<string, Expression>();

/** Takes any `.field` and `(arguments)` after a name, and tells whether there were some. */
function skipSelectors(scanner: Scanner): boolean {
  const start = scanner.peek().offset;
  for (;;) {
    if (scanner.accept('(')) {
      skipUntil(scanner, [')']);
      scanner.next();
    } else if (!scanner.match(/\.[A-Za-z_]\w*/y)) return scanner.offset > start;
  }
}

/**
 * The meaning of names outside the model block. `lookUp` gives the value of a name, if it has one. For a MATLAB
 * statement, `start` is where the scanner's text lies in the file, and an unknown name is a fault only if it matters.
 */
export function valueExtension(
  reading: Reading,
  scanner: Scanner,
  lookUp: (name: Token) => Expression | undefined,
  start?: number,
): Extension {
  return (token) => {
    const { text } = token;
    const at = { offset: (start ?? 0) + token.offset };
    const known = lookUp(token);
    const opens = scanner.peek().text === '(';
    if (opens && !known && isCallable(text)) return undefined;
    if (opens && known && reading.kinds.has(text)) {
      throw scanner.error(
        scanner.offset,
        `${text} takes no date outside the model block. For a product, write ${text}*(...).`,
      );
    }
    const element = known ? undefined : readEntry(reading, scanner, text, at);
    if (element) return element;
    if (skipSelectors(scanner))
      return reading.unknown(
        at,
        `${text}, a MATLAB function or array, and MATLAB is never run`,
        suggestion(text, Object.keys(FUNCTIONS)).trim() || undefined,
      );
    const constant = CONSTANTS.get(text);
    const value = known ?? (constant === undefined ? reading.loaded : literal(constant));
    if (value) return value;
    const fault = (): InputError => {
      const others = [...reading.kinds.keys(), ...reading.workspace.keys()].filter((name) => name !== text);
      return reading.error(at, `Unknown name "${text}".${suggestion(text, others) || ' Give it a value first.'}`);
    };
    if (start === undefined) throw fault();
    return reading.timeline.unknown(fault);
  };
}

/** Reads an expression of parameters, MATLAB variables and initial values. */
export function readValue(reading: Reading): Expression {
  const lookUp = ({ text, offset }: Token): Expression | undefined => {
    const kind = reading.kinds.get(text);
    if (kind === 'parameter' && !reading.timeline.assigned.has(text)) reading.usedEarly.set(text, offset);
    if (kind) return kind === 'parameter' ? parameter(text) : initialValue(text);
    return reading.workspace.has(text) ? parameter(matlabName(text)) : undefined;
  };
  return readExpression(reading.scanner, NO_SCOPE, valueExtension(reading, reading.scanner, lookUp));
}

export function assignParameter(reading: Reading, name: Token, value: Expression): void {
  reading.assign(name.text, value, name);
  reading.timeline.assign(matlabName(name.text), parameter(name.text));
  reading.workspace.set(name.text, name.offset);
}

/** Reads the rest of `alpha = 0.36;`. */
export function readParameterValue(reading: Reading, name: Token): void {
  const { scanner } = reading;
  // Dynare's priors and options for estimation may be written alpha.prior(...).
  if (scanner.peek().text === '.') {
    reading.skip('a prior', name.offset);
    return skipStatement(scanner);
  }
  scanner.expect('=', `A statement that starts with the declared name ${name.text} must assign it.`);
  if (reading.kinds.get(name.text) !== 'parameter') {
    throw reading.error(name, `${name.text} is not a parameter. Give its value in initval or steady_state_model.`);
  }
  reading.wait(`the value of ${name.text}`, name.offset, () => true);
  assignParameter(reading, name, readValue(reading));
  endStatement(scanner);
}

export function markSteadyState(reading: Reading, at: Token): void {
  const searched = reading.unknown(
    at,
    'a value that this command finds by a search',
    'Give a steady_state_model block, or use STEADY_STATE() in the model.',
  );
  reading.timeline.events.push({ command: 'steady', at, searched, isBounded: reading.settings.boundsSteadyState });
}

/** Reads the options of `steady` or `check`, which stay in force for every later search. */
export function readSteadyOptions(reading: Reading, command: 'steady' | 'check'): void {
  const options = readOptionsOf(reading, command);
  if (options.has('nocheck')) reading.set({ checksSteadyState: false });
  chooseSolver(reading, options);
  if (options.has('solve_algo')) reading.set({ boundsSteadyState: choosesBoundedSolver(options.get('solve_algo')) });
  skipStatement(reading.scanner);
}

/** Passes over a block that holds a surprise after period 1, and tells whether it is one. No path here has surprises. */
export function skipSurprise(reading: Reading, keyword: Token, options: ReadonlyMap<string, Option>): boolean {
  const learnt = options.get('learnt_in');
  if (!options.has('surprise') && (!learnt || learnt.value === '1')) return false;
  reading.skip(`${keyword.text} with ${learnt ? 'learnt_in' : 'surprise'}`, keyword.offset);
  readBlock(reading.scanner, keyword, () => skipStatement(reading.scanner));
  return true;
}

/** Reads `initval` or `endval`: either sets the point from which the steady state is sought. */
export function readInitialValues(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  const options = readOptionsOf(reading, 'values');
  endStatement(scanner);
  if (skipSurprise(reading, keyword, options)) return;
  reading.wait(keyword.text.toLowerCase(), keyword.offset, () => true);
  reading.timeline.events.push({ command: keyword.text.toLowerCase() as 'initval' | 'endval', at: keyword });
  readBlock(scanner, keyword, () => {
    const name = scanner.name('a variable or "end"');
    const kind = reading.kindOf(name, 'variable', 'shock', 'constant', 'parameter');
    scanner.expect('=');
    if (kind === 'parameter') assignParameter(reading, name, readValue(reading));
    else reading.assign(initialName(name.text), readValue(reading), name);
    endStatement(scanner);
  });
}

/** Reads a value that is used later, but stays what it is here. */
function readFixedValue(reading: Reading): Expression {
  const fixed = parameter(matlabName(`value.${reading.scanner.offset}`));
  reading.timeline.assign(fixed.name, readValue(reading));
  return fixed;
}

/** Reads `homotopy_setup`, whose entries are `name, final;` or `name, initial, final;`. */
export function readHomotopy(reading: Reading, keyword: Token): void {
  const { scanner } = reading;
  readOptionsOf(reading, 'homotopy_setup');
  endStatement(scanner);
  reading.homotopy = [];
  readBlock(scanner, keyword, () => {
    const token = scanner.name('a parameter or "end"');
    const name =
      reading.kindOf(token, 'parameter', 'shock', 'constant') === 'parameter' ? token.text : initialName(token.text);
    scanner.expect(',');
    const first = readFixedValue(reading);
    const last = scanner.accept(',') ? readFixedValue(reading) : undefined;
    reading.homotopy.push({ name, first: last ? first : undefined, last: last ?? first });
    endStatement(scanner);
  });
}

/** Reads `steady_state_model`. It sees the parameters, the shocks' initial values and its own earlier lines. */
export function readSteadyStateModel(reading: Reading, keyword: Token): void {
  const { scanner, steadyState, steadyNames: assigned, kinds } = reading;
  const extension = valueExtension(reading, scanner, (token) => {
    const { text } = token;
    const kind = kinds.get(text);
    if (assigned.has(text) || kind === 'parameter') return parameter(text);
    // Dynare allows this for the instruments of a Ramsey problem, and that is then the fault to report.
    if (kind === 'variable')
      reading.fault ??= reading.error(token, `${text} is used before steady_state_model gives it a value.`);
    if (kind) return initialValue(text);
    return reading.workspace.has(text) ? parameter(matlabName(text)) : undefined;
  });
  endStatement(scanner);
  readBlock(scanner, keyword, () => {
    const names: Token[] = [];
    if (!scanner.accept('[')) names.push(scanner.name('a name or "end"'));
    else while (!scanner.accept(']')) if (!scanner.accept(',')) names.push(scanner.name());
    scanner.expect('=', 'Each line here is "name = value;", and the block closes with "end;".');
    const value = readExpression(scanner, NO_SCOPE, extension);
    for (const name of names) {
      if (kinds.has(name.text)) reading.kindOf(name, 'variable', 'parameter');
      steadyState.push({ name: name.text, value });
      assigned.add(name.text);
    }
    endStatement(scanner);
  });
}

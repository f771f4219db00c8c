import { MOST_VARIABLES } from '../../model/canonical';
import { apply, datedLeavesOf, type Expression, isDated, shift, substitute, variable } from '../../model/expression';
import { type Extension, isCallable, parseText, readDate, readEquation, readExpression } from '../../model/parser';
import type { Token } from '../../model/scanner';
import type { Bounds } from '../../model/specification';
import { InputError } from '../../support/errors';
import { declineOption, readOptionsOf } from '../commands/options';
import { MODEL_KEYWORDS } from '../text/keywords';
import type { Kind, Reading } from './reading';
import { endStatement, type Option, readBlock, readOptions } from '../text/syntax';

const INLINE_KINDS: Readonly<Record<string, Kind>> = { e: 'variable', x: 'shock', p: 'parameter' };
const TAG_KINDS: Readonly<Record<string, Kind>> = {
  endogenous: 'variable',
  exogenous: 'shock',
  parameter: 'parameter',
};
const UNSUPPORTED = ['adl', 'var_expectation', 'pac_expectation', 'pac_target_nonstationary'];

/** Declares the names marked in the block itself, as in `c|e` or `[endogenous = 'c']`, which may follow their use. */
function declareInline(reading: Reading): void {
  const { scanner } = reading;
  if (!/\||endogenous|exogenous|parameter\b/i.test(scanner.text)) return;
  const start = scanner.offset;
  while (!/^(end)?$/i.test(scanner.peek().text)) {
    if (scanner.peek().text === '[') {
      for (const [tag, { value, offset }] of readOptions(scanner, '[]')) {
        if (Object.hasOwn(TAG_KINDS, tag)) reading.declare({ text: value, offset }, TAG_KINDS[tag]);
      }
    } else {
      const token = scanner.next();
      const mark = token.kind === 'name' && scanner.match(/\|([exp])\b/y);
      if (mark) reading.declare(token, INLINE_KINDS[mark[1]]);
    }
  }
  scanner.offset = start;
}

function bracketed(reading: Reading, inner: () => Expression): Expression {
  reading.scanner.expect('(');
  const expression = reading.counted(inner(), reading.scanner.offset);
  reading.scanner.expect(')', 'Is a bracket or an operator missing?');
  return expression;
}

/** EXPECTATION(-k)(x) is the lag k of a new variable that equals the expectation of x(+k). */
function readExpectation(reading: Reading, token: Token, inner: () => Expression): Expression {
  reading.scanner.expect('(');
  const date = readDate(reading.scanner, token.text);
  const term = bracketed(reading, inner);
  const name = reading.unusedName(`AUX_EXPECT_${reading.forecasts.length + 1}`);
  reading.declare({ text: name, offset: token.offset }, 'variable');
  reading.forecasts.push({ name, value: shift(term, -date), place: reading.place(token.offset) });
  return variable(name, date);
}

function unknownInModel(reading: Reading, token: Token): string | undefined {
  const { text } = token;
  if (MODEL_KEYWORDS.has(text.toLowerCase()))
    return `"${text}" cannot stand in the model block. Is its "end;" missing?`;
  if (UNSUPPORTED.includes(text.toLowerCase())) return `The operator ${text} is not supported. Write it out.`;
  if (reading.workspace.has(text)) return `"${text}" has a value but is not declared. Add it to the parameters.`;
  if (reading.external.has(text))
    return `The external function ${text} is not supported, since MATLAB is never run. Write it out.`;
  return undefined;
}

function useLocal(reading: Reading, token: Token, local: Expression): Expression {
  if (reading.scanner.peek().text !== '(') return reading.counted(local, token.offset);
  throw reading.error(
    token,
    `The local ${token.text} takes no date. Define another local for that date; for a product, write ${token.text}*(...).`,
  );
}

function modelExtension(reading: Reading): Extension {
  return (token, inner) => {
    const name = token.text.toLowerCase();
    reading.scanner.match(/\|[exp]\b/y);
    const known = reading.scope.get(token.text);
    if (known && !reading.kinds.has(token.text)) return useLocal(reading, token, known);
    if (known || isCallable(name)) return undefined;
    if (name === 'steady_state') {
      return substitute(bracketed(reading, inner), (leaf) =>
        isDated(leaf) ? { kind: 'steady', name: leaf.name } : undefined,
      );
    }
    if (name === 'expectation') return readExpectation(reading, token, inner);
    if (name === 'diff') {
      const term = bracketed(reading, inner);
      return apply('-', term, shift(term, -1));
    }
    const problem = unknownInModel(reading, token);
    if (problem) throw reading.error(token, problem);
    return undefined;
  };
}

function readLocal(reading: Reading): void {
  const { scanner, scope } = reading;
  const name = scanner.name('the name of a local');
  if (scope.has(name.text))
    throw reading.error(name, `"${name.text}" is already declared. Give this local another name.`);
  scanner.expect('=');
  scope.set(name.text, readExpression(scanner, scope, modelExtension(reading)));
  reading.offsets.set(name.text, name.offset);
  endStatement(scanner);
}

/** The bounds that `r > 0`, `r < 1` or `0 < r < 1` states. */
function boundsIn(reading: Reading, condition: Expression, at: Pick<Option, 'offset'>): Bounds {
  const rising: Expression[] = [];
  const signs = new Set<string>();
  let rest = condition;
  for (; rest.kind === 'apply' && /^[<>]=?$/.test(rest.operator); rest = rest.operands[0]) {
    signs.add(rest.operator[0]);
    rising.unshift(rest.operands[1]);
  }
  rising.unshift(rest);
  if (signs.has('>')) rising.reverse();
  const [own, ...others] = rising.filter((term) => datedLeavesOf(term).length > 0);
  const position = rising.indexOf(own);
  if (
    signs.size !== 1 ||
    own?.kind !== 'variable' ||
    own.lag !== 0 ||
    others.length > 0 ||
    position > 1 ||
    rising.length > position + 2
  )
    throw reading.error(at, "The tag mcp takes a variable and its bound, as in [mcp = 'r > 0'].");
  return { variable: own.name, lower: rising[position - 1], upper: rising[position + 1] };
}

/** Reads an equation's bounds: from its tag `mcp`, or from after the ⟂ of Dynare 7. */
function readBounds(reading: Reading, tag?: Option): Bounds | undefined {
  const { scanner, scope } = reading;
  const sign = scanner.match(/⟂|_\|_/y);
  if (sign) return boundsIn(reading, readExpression(scanner, scope), { offset: sign.index });
  try {
    return tag && boundsIn(reading, parseText(readExpression, tag.value, scope, scanner.place(tag.offset)), tag);
  } catch (error) {
    if (!(error instanceof InputError && tag)) throw error;
    reading.faultyBound ??= error;
    return declineOption(reading, 'The tag mcp', tag, 'it cannot be read');
  }
}

function readTaggedEquation(reading: Reading): void {
  const { scanner, equations } = reading;
  const tags = readOptions(scanner, '[]');
  while (scanner.peek().text === '[') readOptions(scanner, '[]').forEach((option, tag) => tags.set(tag, option));
  for (const tag of ['bind', 'relax']) {
    const option = tags.get(tag);
    if (option)
      throw reading.error(
        option,
        `The tag ${tag} belongs to an occasionally binding constraint, which is not supported.`,
      );
  }
  scanner.accept(';');
  const name = tags.get('name')?.value;
  const place = reading.place(scanner.peek().offset);
  const sides = readEquation(scanner, reading.scope, modelExtension(reading));
  const bounds = readBounds(reading, tags.get('mcp'));
  const equation = { ...sides, place, ...(name && { name }), ...(bounds && { bounds }) };
  endStatement(scanner);
  reading.counted(apply('-', equation.left, equation.right), scanner.taken - 1);
  if (equations.length > MOST_VARIABLES) {
    throw reading.error({ offset: scanner.taken - 1 }, `A model may have at most ${MOST_VARIABLES} equations.`);
  }
  if (tags.has('dynamic')) reading.dynamic.push(equations.length);
  (tags.has('static') ? reading.static : equations).push(equation);
}

/** Reads the options of `model` or `model_options`. */
export function readModelOptions(reading: Reading): void {
  const options = readOptionsOf(reading, 'model');
  if (options.has('linear')) reading.linear = true;
  const differentiated = options.get('differentiate_forward_vars');
  if (differentiated) reading.differentiated = differentiated.value.match(/\w+/g) ?? [];
  endStatement(reading.scanner);
}

export function readModel(reading: Reading, keyword: Token): void {
  readModelOptions(reading);
  declareInline(reading);
  readBlock(reading.scanner, keyword, () =>
    reading.scanner.accept('#') ? readLocal(reading) : readTaggedEquation(reading),
  );
}

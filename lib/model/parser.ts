import { suggestion } from '../support/spelling';
import { apply, datedLeavesOf, depthOf, type Expression, literal, shift, substitute, ZERO } from './expression';
import { FUNCTIONS, isFunctionName, type Operator } from './operators';
import { Scanner, type Token } from './scanner';

/** What each known name stands for, at the current date. */
export type Scope = ReadonlyMap<string, Expression>;

/**
 * Gives a meaning of its own to the name just taken, or returns undefined to leave it to the scope. It may take more
 * tokens, and `inner` reads an expression for it.
 */
export type Extension = (name: Token, inner: () => Expression) => Expression | undefined;

const MOST_NESTING = 200;
const MOST_DEPTH = 10_000;
const LONGEST_LAG = 1000;

/** Binary operators, the loosest first. */
const LEVELS: readonly (readonly Operator[])[] = [
  ['==', '!='],
  ['<', '>', '<=', '>='],
  ['+', '-'],
  ['*', '/'],
];

function atSteadyState(expression: Expression): Expression {
  return substitute(expression, (leaf) => {
    if (leaf.kind === 'shock') return ZERO;
    return leaf.kind === 'variable' ? { kind: 'steady', name: leaf.name } : undefined;
  });
}

/** Reads the rest of a date such as (-1), after its opening bracket. */
export function readDate(scanner: Scanner, name: string): number {
  const negative = scanner.accept('-');
  if (!negative) scanner.accept('+');
  const { text, offset } = scanner.next();
  if (!/^\d+$/.test(text) || !scanner.accept(')')) {
    throw scanner.error(
      offset,
      `Expected a date, as in ${name}(-1) or ${name}(+1). For a product, write ${name}*(...).`,
    );
  }
  if (Number(text) > LONGEST_LAG) throw scanner.error(offset, `A lead or lag may be at most ${LONGEST_LAG} periods.`);
  return negative ? 0 - Number(text) : Number(text);
}

class Parser {
  private nesting = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly scope: Scope,
    private readonly extension?: Extension,
  ) {}

  expression(): Expression {
    if (++this.nesting > MOST_NESTING) this.fail(this.scanner.peek(), `Brackets nest more than ${MOST_NESTING} deep.`);
    const result = this.binary(0);
    this.nesting--;
    return result;
  }

  private fail(token: Token, message: string): never {
    throw this.scanner.error(token.offset, message);
  }

  private binary(level: number): Expression {
    if (level === LEVELS.length) return this.signed(() => this.power());
    let left = this.binary(level + 1);
    while (LEVELS[level].includes(this.scanner.peek().text as Operator)) {
      const token = this.scanner.next();
      left = apply(token.text as Operator, left, this.binary(level + 1));
      if (depthOf(left) > MOST_DEPTH) this.fail(token, `The expression chains more than ${MOST_DEPTH} operations.`);
    }
    return left;
  }

  private signed(operand: () => Expression): Expression {
    let negative = false;
    while (['+', '-'].includes(this.scanner.peek().text)) negative = negative !== (this.scanner.next().text === '-');
    return negative ? apply('negate', operand()) : operand();
  }

  private power(): Expression {
    const base = this.primary();
    if (!this.scanner.accept('^')) return base;
    const exponent = this.signed(() => this.primary());
    const after = this.scanner.peek();
    if (after.text === '^') this.fail(after, 'a^b^c is ambiguous. Write (a^b)^c or a^(b^c).');
    return apply('^', base, exponent);
  }

  private primary(): Expression {
    const token = this.scanner.peek();
    if (token.kind === 'name') return this.named(this.scanner.next());
    if (token.kind === 'number') return literal(Number(this.scanner.next().text.replace(/d/i, 'e')));
    if (!this.scanner.accept('(')) {
      throw this.scanner.unexpected('a number, a name or "("', token.text === '*' ? 'A power is written a^b.' : '');
    }
    const inner = this.expression();
    this.scanner.expect(')', 'Is a bracket or an operator missing?');
    return inner;
  }

  private named(token: Token): Expression {
    const special = this.extension?.(token, () => this.expression());
    if (special) return special;
    const known = this.scope.get(token.text);
    const opens = this.scanner.accept('(');
    if (known) return opens ? shift(known, readDate(this.scanner, token.text)) : known;
    if (opens) return this.call(token);
    return this.fail(
      token,
      `Unknown name "${token.text}".${suggestion(token.text, this.scope.keys()) || ' Declare it.'}`,
    );
  }

  private call(token: Token): Expression {
    const lower = token.text.toLowerCase();
    const name = lower === 'ln' ? 'log' : lower;
    if (name !== 'steady_state' && !isFunctionName(name)) {
      const known = [...this.scope.keys(), ...Object.keys(FUNCTIONS)];
      this.fail(token, `Unknown name "${token.text}".${suggestion(token.text, known) || ' Declare it.'}`);
    }
    const operands = [this.expression()];
    while (this.scanner.accept(',')) operands.push(this.expression());
    this.scanner.expect(')', 'Is a bracket or an operator missing?');
    if ((name === 'normcdf' || name === 'normpdf') && operands.length === 3) {
      const [x, mean, deviation] = operands;
      const standard = apply(name, apply('/', apply('-', x, mean), deviation));
      return name === 'normcdf' ? standard : apply('/', standard, deviation);
    }
    const count = name === 'steady_state' ? 1 : FUNCTIONS[name].length;
    if (operands.length !== count)
      this.fail(token, `${token.text} takes ${count === 1 ? 'one argument' : 'two arguments'}.`);
    if (name.endsWith('boxcox') && datedLeavesOf(operands[1]).length > 0) {
      this.fail(token, `The second argument of ${name} must not hold a variable.`);
    }
    return name === 'steady_state' ? atSteadyState(operands[0]) : apply(name, ...operands);
  }
}

/** Reads one expression, and leaves the scanner after it. */
export function readExpression(scanner: Scanner, scope: Scope, extension?: Extension): Expression {
  return new Parser(scanner, scope, extension).expression();
}

/** Reads `left = right`, or a lone `left`, which equals zero. */
export function readEquation(
  scanner: Scanner,
  scope: Scope,
  extension?: Extension,
): { left: Expression; right: Expression } {
  const left = readExpression(scanner, scope, extension);
  return { left, right: scanner.accept('=') ? readExpression(scanner, scope, extension) : ZERO };
}

/** Reads the whole of `text` with `read`. `place` names the text in an error. */
export function parseText<Result>(
  read: (scanner: Scanner, scope: Scope) => Result,
  text: string,
  scope: Scope,
  place: string,
): Result {
  const scanner = new Scanner(text, () => place);
  const result = read(scanner, scope);
  scanner.accept(';');
  if (scanner.peek().kind !== 'end') throw scanner.unexpected('an operator', 'A product needs its "*".');
  return result;
}

import type { Scanner } from '../../../model/scanner';
import type { Environment, Formula } from './environment';
import { binary, CASTS, range, select } from './operations';
import { asArray, asBoolean, asReal, MOST_NESTING, type Value } from './values';

/** Binary operators, the loosest first. */
const LEVELS = [
  ['||'],
  ['&&'],
  ['==', '!='],
  ['<', '>', '<=', '>='],
  ['in'],
  [':'],
  ['|'],
  ['&'],
  ['+', '-'],
  ['*', '/'],
];
const CAST = /\(\s*(bool|real|string|tuple|array)\s*\)/y;
const LOOP_START = /(?:\w+|\([\w\s,]*\))\s*\bin\b/y;

/** `names in values when condition`: the head of a loop or of a comprehension. */
export interface Loop {
  readonly names: readonly string[];
  readonly values: Formula;
  readonly condition?: Formula;
}

/** Sets the loop's variables to each element that meets its condition, and yields the element. */
export function* iterate({ names, values, condition }: Loop, environment: Environment): Generator<Value> {
  for (const value of asArray(environment.evaluate(values))) {
    environment.bind(names, value);
    if (!condition || asBoolean(environment.evaluate(condition))) yield value;
  }
}

function evaluateAll(formulas: readonly Formula[], environment: Environment): Value[] {
  return formulas.map((formula) => environment.evaluate(formula));
}

function combine(operator: string, left: Formula, right: Formula): Formula {
  return (environment) => {
    const first = environment.evaluate(left);
    if (operator !== '&&' && operator !== '||') {
      return binary(operator, first, environment.evaluate(right), environment.budget);
    }
    return asBoolean(first) === (operator === '||') ? asBoolean(first) : asBoolean(environment.evaluate(right));
  };
}

/** Reads the expressions of the macro language. */
export class FormulaParser {
  private nesting = 0;
  /** Where a bracket has been found not to open a filter. */
  private readonly plainArrays = new Set<number>();

  constructor(private readonly scanner: Scanner) {}

  formula(): Formula {
    return this.nested(() => this.binary(0));
  }

  /** `a`, or `(a, b)`. */
  names(): string[] {
    if (!this.scanner.accept('(')) return [this.scanner.name().text];
    return this.list(')', () => this.scanner.name().text);
  }

  loop(): Loop {
    const names = this.names();
    this.scanner.expect('in', 'A loop is written: @#for name in values.');
    return { names, values: this.formula(), condition: this.scanner.accept('when') ? this.formula() : undefined };
  }

  private nested(read: () => Formula): Formula {
    if (++this.nesting > MOST_NESTING) {
      throw this.scanner.error(this.scanner.offset, `A macro expression nests more than ${MOST_NESTING} deep.`);
    }
    const formula = read();
    this.nesting--;
    return formula;
  }

  private list<Item>(close: string, read: () => Item, items: Item[] = []): Item[] {
    while (!this.scanner.accept(close)) {
      if (items.length > 0 && !this.scanner.accept(',')) throw this.scanner.unexpected(`"," or "${close}"`);
      if (this.scanner.peek().text !== close) items.push(read());
    }
    return items;
  }

  private binary(level: number): Formula {
    if (level === LEVELS.length) return this.unary(() => this.power());
    let left = this.binary(level + 1);
    while (LEVELS[level].includes(this.scanner.peek().text)) {
      const { text } = this.scanner.next();
      const right = this.binary(level + 1);
      if (text === ':')
        return this.range(this.scanner.accept(':') ? [left, right, this.binary(level + 1)] : [left, () => 1, right]);
      left = combine(text, left, right);
    }
    return left;
  }

  private range(parts: readonly Formula[]): Formula {
    return (environment) => {
      const [first, step, last] = evaluateAll(parts, environment).map(asReal);
      return range(first, step, last, environment.budget);
    };
  }

  private unary(operand: () => Formula): Formula {
    const prefix = this.scanner.match(CAST)?.[1] ?? this.scanner.match(/[-+!]/y)?.[0];
    if (!prefix) return operand();
    const inner = this.nested(() => this.unary(operand));
    return (environment) => {
      const value = environment.evaluate(inner);
      if (prefix === '!') return !asBoolean(value);
      return CASTS.get(prefix)?.([value], environment.budget) ?? (prefix === '-' ? -asReal(value) : asReal(value));
    };
  }

  private power(): Formula {
    const base = this.indexed();
    return this.scanner.accept('^')
      ? combine(
          '^',
          base,
          this.unary(() => this.indexed()),
        )
      : base;
  }

  private indexed(): Formula {
    let formula = this.primary();
    while (this.scanner.accept('[')) {
      const whole = formula;
      const indices = this.list(']', () => this.formula());
      formula = (environment) =>
        select(environment.evaluate(whole), evaluateAll(indices, environment), environment.budget);
    }
    return formula;
  }

  private primary(): Formula {
    const { scanner } = this;
    const string = scanner.match(/"([^"\n]*)"/y);
    if (string) return () => string[1];
    if (scanner.peek().kind === 'name') return this.named(scanner.next().text);
    if (scanner.peek().kind === 'number') {
      const value = Number(scanner.next().text.replace(/d/i, 'e'));
      return () => value;
    }
    if (scanner.accept('[')) return this.array();
    if (!scanner.accept('(')) {
      throw scanner.unexpected(
        'a macro expression',
        scanner.peek().text === "'" ? 'A string takes double quotes.' : '',
      );
    }
    const items = scanner.peek().text === ')' ? [] : [this.formula()];
    if (items.length === 1 && scanner.accept(')')) return items[0];
    this.list(')', () => this.formula(), items);
    return (environment) => ({ items: evaluateAll(items, environment) });
  }

  private named(name: string): Formula {
    if (/^(true|false)$/i.test(name)) return () => name.toLowerCase() === 'true';
    if (name === 'defined') {
      const [tested] = this.names();
      return (environment) => environment.isDefined(tested);
    }
    if (!this.scanner.accept('(')) return (environment) => environment.get(name);
    const operands = this.list(')', () => this.formula());
    return (environment) => environment.call(name, evaluateAll(operands, environment));
  }

  /** `[i in values when condition]`. Only its `when` tells it from an array that starts with a test of membership. */
  private filter(): Loop | undefined {
    const start = this.scanner.peek().offset;
    if (this.plainArrays.has(start) || !this.scanner.match(LOOP_START)) return undefined;
    this.scanner.offset = start;
    const loop = this.scanner.match(/[(\s]*\d/y) ? undefined : this.loop();
    if (loop?.condition) return loop;
    this.plainArrays.add(start);
    this.scanner.offset = start;
    return undefined;
  }

  private array(): Formula {
    const filter = this.filter();
    const items = filter || this.scanner.peek().text === ']' ? [] : [this.formula()];
    const loop = filter ?? (this.scanner.accept('for') ? this.loop() : undefined);
    if (!loop) {
      this.list(']', () => this.formula(), items);
      return (environment) => evaluateAll(items, environment);
    }
    this.scanner.expect(']');
    return (environment) =>
      Array.from(iterate(loop, environment), (value) => (filter ? value : environment.evaluate(items[0])));
  }
}

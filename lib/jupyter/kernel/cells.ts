import { format, inspect } from 'node:util';
import { type Converter, createConverter } from 'tslab/dist/converter';
import { type Executor, createExecutor } from 'tslab/dist/executor';
import { Figure } from '../../report/figures/figure';
import { isFrame } from '../../report/frames';
import { type Typeset, show } from '../../report/show';
import { lazy } from '../../support/lazy';
import { ProtectedVariables } from './protected';
import type { Failure, Protection } from './protocol';

/** What tslab passes to each compiled cell as `exports` and `require`. */
interface CellScope {
  exports: Record<string, unknown>;
  define?(target: Record<string, unknown>, name: string, property: PropertyDescriptor): void;
}

const LONGEST_MESSAGE = 100_000;

/** A failure without stack frames: their lines belong to compiled code, and their paths to one machine. */
function failureOf(thrown: unknown): Failure {
  const isError = thrown instanceof Error;
  const [ename, message] = isError ? [String(thrown.name), String(thrown.message)] : ['Uncaught', inspect(thrown)];
  const evalue = message.slice(0, LONGEST_MESSAGE);
  const callers = [...String(isError ? thrown.stack : '').matchAll(/^ +at (?:\w+\.)?(\w+) .*\(evalmachine/gm)];
  return { ename, evalue, traceback: [`${ename}: ${evalue}`, ...callers.map(([, name]) => `    in ${name}`)] };
}

function isShowable(value: unknown): value is Parameters<typeof show>[0] {
  return value instanceof Figure || isFrame(value) || typeof (value as Typeset | undefined)?.toMarkdown === 'function';
}

/** tslab's executor, with its failures caught as values and its variables kept in a plain object. */
export class CellRunner {
  readonly executor: Executor;
  /** tslab's own store is a Proxy, which makes a loop over top-level variables up to a hundred times slower. */
  private readonly variables: Record<string, unknown> = {};
  private readonly protectedVariables = new ProtectedVariables(this.variables);
  /** Earlier cells to declare again before each cell, until one succeeds and tslab keeps the declarations. */
  private readonly redeclared = new Set<string>();
  private declared: string[] = [];
  private lastExpression?: string;
  private diagnostics: string[] = [];
  private failure?: Failure;

  constructor() {
    const node = this.adapt(createConverter());
    const browser = lazy(() => createConverter({ isBrowser: true }));
    const converters = {
      node,
      get browser() {
        return browser();
      },
      close: () => node.close(),
    };
    // tslab reports a thrown value as one argument, and a compiler's message as a format and its parts.
    const error = (...parts: unknown[]): void =>
      parts.length > 1 ? void this.diagnostics.push(format(...parts)) : this.fail(parts[0]);
    this.executor = createExecutor(process.cwd(), converters, { log: console.log, error });

    const scope = (globalThis as unknown as { __tslab__: CellScope }).__tslab__;
    scope.exports = this.variables;
    scope.define = (target, name, property) => {
      if (name !== '__esModule') target[name] = property.get ? property.get() : property.value;
    };
  }

  /** An import becomes an ordinary variable, which a later cell may declare again. */
  private adapt(converter: Converter): Converter {
    const convert: Converter['convert'] = (earlier, source) => {
      const declarations = [...this.redeclared].reduce(
        (text, cell) => converter.convert(text, cell).declOutput ?? text,
        earlier,
      );
      const { output, lastExpressionVar, ...rest } = converter.convert(declarations, source);
      this.lastExpression = lastExpressionVar;
      // The compiler begins by clearing what the cell declares: `exports.a = exports.b = void 0;`.
      const clearing = output?.match(/^(exports\.\S+ = )+void 0;$/gm)?.join(' ') ?? '';
      this.declared = [...clearing.matchAll(/exports\.(\S+)/g)].map(([, name]) => name);
      return { ...rest, output: output?.replace(/^Object\.defineProperty\(exports, /gm, '__tslab__.define(exports, ') };
    };
    return { ...converter, convert };
  }

  /** Fails the cell that is running. Only its first failure is kept. */
  fail(thrown: unknown): void {
    this.failure ??= failureOf(thrown);
  }

  /** Runs one cell through `execute`, shows the value of its last expression, and says why it failed, if it did. */
  async run(
    source: string,
    execute: () => Promise<unknown>,
    { restore, protect }: Protection = {},
  ): Promise<Failure | undefined> {
    [this.declared, this.diagnostics, this.lastExpression, this.failure] = [[], [], undefined, undefined];
    if (restore) this.restore();
    await execute();
    // A rejected promise that nothing awaits is noticed at the next turn of the event loop.
    await new Promise(setImmediate);
    this.showLastExpression();
    if (this.diagnostics.length > 0) {
      return { ename: 'CompileError', evalue: this.diagnostics.join('\n'), traceback: this.diagnostics };
    }
    if (this.failure) return this.failure;
    this.redeclared.clear();
    if (protect) this.protectedVariables.protect(this.declared, source);
    return undefined;
  }

  private restore(): void {
    for (const cell of this.protectedVariables.shadowedCells()) this.redeclared.add(cell);
    try {
      this.protectedVariables.restore();
    } catch (error) {
      this.fail(error);
    }
  }

  private showLastExpression(): void {
    if (this.lastExpression === undefined) return;
    const value = this.variables[this.lastExpression];
    this.variables[this.lastExpression] = undefined;
    try {
      if (isShowable(value)) show(value);
      else if (value !== undefined && value !== null) console.log(value);
    } catch (error) {
      this.fail(error);
    }
  }
}

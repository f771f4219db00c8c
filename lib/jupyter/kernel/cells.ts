import { format, inspect, types } from 'node:util';
import { runInThisContext } from 'node:vm';
import { forgetHalfLoadedModules } from '../../node/module-internals';
import { danfo } from '../../report/danfo';
import { type Typeset, hasNothingToShow, isShowable, show } from '../../report/show';
import { useHost } from '../../support/host';
import { redirectNotices } from '../../support/notices';
import { CellOutput } from './cell-output';
import { Hooks, type Task } from './hooks';
import { Imports } from './imports';
import { ProtectedVariables } from './protected';
import { type Frame, HOOKS, INTERRUPTED, type Order, type Report, type RunOrder, type Thrown } from './threads';
import { tslabForCells } from './tslab-internals';
import { rememberName, shareValue, type Variables } from './variables';

const LONGEST_MESSAGE = 100_000;
const STACK_LINE = /^ +at (?:async |new )?(?:(.+?) \()?(.+):(\d+):(\d+)\)?$/gm;

function framesOf(stack: string): Frame[] {
  return [...stack.matchAll(STACK_LINE)].map(([, call, script, line, column]) => ({
    script,
    line: Number(line) - 1,
    column: Number(column) - 1,
    inFunction: call,
  }));
}

function describeThrown(thrown: unknown): Thrown {
  try {
    if (!(thrown instanceof Error || types.isNativeError(thrown))) {
      return { name: 'Uncaught', message: inspect(thrown).slice(0, LONGEST_MESSAGE) };
    }
    const message = String(thrown.message).slice(0, LONGEST_MESSAGE);
    return { name: String(thrown.name), message, frames: framesOf(String(thrown.stack)) };
  } catch {
    return { name: 'Uncaught', message: 'a value that cannot be shown' };
  }
}

/** A cell that is running. */
interface Run extends Task {
  readonly order: RunOrder;
  /** Each gives one of the cell's names the meaning that it had before. */
  readonly earlier: readonly (() => void)[];
  /** Each puts back a setting of the kit that code may change for a while, and restore in a `finally`. */
  readonly resets: readonly (() => void)[];
}

/**
 * Runs compiled cells on the main thread, and holds their variables. An interrupt ends running code on the spot, with
 * no `catch`, `finally` or pending callback of a promise, so `stop` alone must be able to put everything in order.
 */
export class CellRunner {
  /** The output of the cell that is running, or that ran last. */
  output?: CellOutput;
  private readonly variables: Variables = Object.create(null);
  private readonly protectedVariables = new ProtectedVariables(this.variables);
  private readonly hooks = new Hooks();
  private readonly imports: Imports;
  private readonly require: NodeJS.Require;
  private current?: Run;
  private nextDisplayIsResult = false;

  constructor(
    private readonly report: (report: Report) => void,
    private readonly headless: boolean,
  ) {
    const send = (content: object, isUpdate: boolean): void =>
      this.output?.send(isUpdate ? 'update_display_data' : 'display_data', content);
    const packages = { tslab: () => tslabForCells(send), 'danfojs-node': danfo };
    this.imports = new Imports(this.hooks, new Map(Object.entries(packages)));
    this.require = this.imports.requireFrom(process.cwd());
  }

  obey(order: Order): void {
    if (order.type === 'run') this.start(order);
    else if (order.type === 'restore') this.restore();
    else this.stop();
  }

  display(data: object, metadata: object = {}): void {
    this.output?.send(this.nextDisplayIsResult ? 'execute_result' : 'display_data', { data, metadata });
    this.nextDisplayIsResult = false;
  }

  /** An error that no code caught or awaited fails the cell that is running, if there is one. */
  strayError(error: unknown): void {
    if (this.current) this.abandon(this.current, describeThrown(error));
    else console.error(error);
  }

  private start(order: RunOrder): void {
    const { variables } = this;
    const earlier = order.cell.declared.map((name) => rememberName(variables, name));
    // Declaring a name again makes a new variable, and must not assign to the old one.
    for (const name of order.cell.declared) shareValue(variables, name, variables[name]);
    const run = (this.current = { order, earlier, resets: [redirectNotices({}), useHost({})], stopped: false });
    this.output = new CellOutput((kind, content) => this.report({ type: 'output', kind, content }), this.headless);
    this.imports.update(order.files);
    // As a promise's callback, the cell has no frames of Node's under it that an interrupt would cut short.
    void Promise.resolve()
      .then(() => this.evaluate(run))
      .then(
        // A rejected promise that nothing awaits is noticed at the next turn of the event loop.
        () => setImmediate(() => this.end(run)),
        (error: unknown) => this.end(run, { ...describeThrown(error), statement: this.hooks.statement }),
      );
  }

  private async evaluate(run: Run): Promise<void> {
    const { name, code, awaits, result } = run.order.cell;
    // Nothing of the user's is on the first line of compiled code, so no place in a stack trace is shifted.
    const wrapped = `(${awaits ? 'async ' : ''}function (exports, require, ${HOOKS}) {${code}\n})`;
    this.hooks.task = run;
    this.hooks.statement = undefined;
    const body = runInThisContext(wrapped, { filename: name });
    await body(this.variables, this.require, this.hooks);
    if (result === undefined || run.stopped) return;
    const value = this.variables[result];
    this.variables[result] = undefined;
    if (hasNothingToShow(value)) return;
    const text = isShowable(value) ? undefined : format(value);
    this.nextDisplayIsResult = true;
    if (text === undefined) show(value as Typeset);
    else this.display({ 'text/plain': text });
  }

  /** A cell that fails leaves the names that it declares as they were. */
  private end(run: Run, thrown?: Thrown): void {
    if (run !== this.current) return;
    const { cell, source, protect } = run.order;
    if (thrown) for (const restore of run.earlier) restore();
    else if (protect) this.protectedVariables.protect(cell.declared, source);
    this.current = undefined;
    this.nextDisplayIsResult = false;
    this.hooks.task = { stopped: false };
    this.output?.finish();
    this.report({ type: 'ended', thrown });
  }

  private abandon(run: Run, thrown: Thrown): void {
    run.stopped = true;
    for (const reset of run.resets) reset();
    this.end(run, thrown);
  }

  private stop(): void {
    forgetHalfLoadedModules();
    if (this.current) this.abandon(this.current, { ...INTERRUPTED, statement: this.hooks.statement });
    this.report({ type: 'stopped' });
  }

  private restore(): void {
    const shadowed = this.protectedVariables.shadowedCells();
    try {
      this.protectedVariables.restore();
      this.report({ type: 'ended', shadowed });
    } catch (error) {
      this.report({ type: 'ended', shadowed, thrown: describeThrown(error) });
    }
  }
}

import { isRecord } from '../../notebook';
import type { Content } from '../../wire';
import type { Publish } from '../cell-output';
import type { CellCompiler, Compilation, Source } from '../compiler/cell-compiler';
import type { Failure, Protection } from '../protocol';
import { INTERRUPTED } from '../threads';
import { hintsFor } from './hints';
import { History } from './history';
import type { Interrupts } from './interrupts';
import type { MainThread } from './main-thread';
import { Tracebacks } from './traceback';

/** Carries out execute requests, one at a time. */
export class Executions {
  readonly history = new History();

  constructor(
    private readonly compiler: CellCompiler,
    private readonly mainThread: MainThread,
    private readonly interrupts: Interrupts,
    private readonly headless: boolean,
  ) {}

  /** Returns the content of the reply. A silent request broadcasts nothing. */
  async execute(request: Content, broadcast: Publish): Promise<Content> {
    const code = String(request.code ?? '');
    const earlier = this.history.sources;
    const entry = request.silent || request.store_history === false ? undefined : this.history.add(code);
    const execution_count = this.history.count;
    const publish: Publish = (type, content) => {
      if (request.silent) return;
      if (type !== 'execute_result') return broadcast(type, content);
      if (entry) entry.output = (content as { data: Record<string, string> }).data['text/plain'];
      broadcast(type, { ...content, execution_count });
    };
    publish('execute_input', { code, execution_count });
    // What timers print later goes to the last cell that the user can see.
    const later = request.silent ? this.mainThread.onOutput : publish;
    const failure = await this.run({ text: code, count: execution_count }, publish, request.dsge_kit as Protection);
    const hints = hintsFor(code, failure, earlier);
    failure?.traceback.push(...hints);
    if (failure) publish('error', failure);
    else if (hints.length > 0) publish('stream', { name: 'stderr', text: `${hints.join('\n')}\n` });
    const outcome = failure ?? { user_expressions: await this.evaluate(request.user_expressions), payload: [] };
    this.mainThread.onOutput = later;
    return { status: failure ? 'error' : 'ok', execution_count, ...outcome };
  }

  private async evaluate(expressions: unknown): Promise<Content> {
    const values: Content = {};
    for (const [name, expression] of Object.entries(isRecord(expressions) ? expressions : {})) {
      let shown: object = { data: { 'text/plain': 'undefined' }, metadata: {} };
      const failure = await this.run({ text: `(${String(expression)}\n)`, count: 0 }, (type, content) => {
        if (type === 'execute_result') shown = content;
      });
      values[name] = failure ? { status: 'error', ...failure } : { status: 'ok', ...shown };
    }
    return values;
  }

  /** Compiles and runs one cell, and says why it failed, if it did. */
  private async run(source: Source, publish: Publish, protection?: Protection): Promise<Failure | undefined> {
    const { compiler, mainThread, interrupts } = this;
    const tracebacks = new Tracebacks(source, this.headless);
    await mainThread.settled();
    const { shadowed = [], thrown: unrestored } = protection?.restore
      ? await mainThread.carryOut({ type: 'restore' })
      : {};
    for (const text of shadowed) compiler.declareAgain(text);
    if (unrestored) return tracebacks.ofThrown(unrestored);

    const compilation = this.compile(source);
    if (!compilation || interrupts.pending) return tracebacks.ofThrown(INTERRUPTED);
    const { diagnostics, cell, keep } = compilation;
    if (diagnostics.length > 0) return tracebacks.ofDiagnostics(diagnostics);
    if (!cell) return undefined;

    mainThread.onOutput = publish;
    const order = { cell, source: source.text, files: compiler.takeFiles(), protect: protection?.protect };
    const { thrown } = await mainThread.carryOut({ type: 'run', ...order });
    if (!thrown) return void keep();
    const places = thrown.frames?.flatMap((frame) => compiler.locate(frame) ?? []);
    return tracebacks.ofThrown(thrown, places);
  }

  private compile(source: Source): Compilation | undefined {
    try {
      return this.compiler.compile(source);
    } catch (error) {
      if (this.interrupts.pending) return undefined;
      throw error;
    }
  }
}

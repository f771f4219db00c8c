import { setTimeout as sleep } from 'node:timers/promises';
import type { MessagePort } from 'node:worker_threads';
import type { Router } from 'zeromq';
import { messageOf } from '../../../support/errors';
import { kitVersion } from '../../kernelspec';
import { type Content, type Message, PROTOCOL_VERSION, Wire } from '../../wire';
import { CellCompiler } from '../compiler/cell-compiler';
import { configureCompiler, ts, withoutOptimiser } from '../compiler/typescript-internals';
import { UncheckedConverter } from '../compiler/unchecked';
import type { ServerData } from '../threads';
import { type Sockets, Tslab, openSockets, tslabVersion } from '../tslab-internals';
import { complete, describe } from './editor';
import { Executions } from './executions';
import type { Interrupts } from './interrupts';
import { MainThread } from './main-thread';

/** How long a failed cell waits for the requests that "Run all" queued behind it, in order to abort them. */
const ABORT_WINDOW_MS = 50;
/** A signal that was sent just before a cell, and so is not meant for it, has arrived after this long. */
const SIGNAL_DELAY_MS = 20;
/** Closed sockets finish with their pending reads within a few turns of the event loop. */
const CLOSING_MS = 10;
/** A kernel that cannot stop its cell within this time after a request to shut down kills itself. */
const SHUTDOWN_MS = 3000;

/** Answers Jupyter's messaging protocol: https://jupyter-client.readthedocs.io/en/stable/messaging.html */
export class KernelServer {
  private readonly headless: boolean;
  private readonly wire: Wire;
  private readonly tslab: Tslab;
  private readonly mainThread: MainThread;
  private readonly executions: Executions;
  private sockets?: Sockets;
  /** The shell's requests are answered in order, and those on the control channel at once. */
  private queue: Promise<void> = Promise.resolve();
  private received = 0;
  private waiting = 0;
  private abortedUpTo = 0;

  constructor(
    private readonly data: ServerData,
    private readonly port: MessagePort,
    private readonly interrupts: Interrupts,
  ) {
    const { key = '', signature_scheme, supervision } = data.connection;
    this.headless = supervision !== undefined;
    this.wire = new Wire(key, signature_scheme || undefined);
    configureCompiler({ headless: this.headless, isCancelled: () => interrupts.pending });
    this.tslab = new Tslab();
    if (!supervision?.typeChecked) withoutOptimiser(() => this.tslab.prepare());
    const compiler = new CellCompiler(supervision?.typeChecked ? new UncheckedConverter() : this.tslab);
    this.mainThread = new MainThread(port, (script) => compiler.hasCompiled(script));
    this.executions = new Executions(compiler, this.mainThread, interrupts, this.headless);
    this.mainThread.onExit = () => this.close();
    interrupts.onRequest = () => void (interrupts.pending && this.mainThread.stop());
  }

  async open(): Promise<void> {
    const opening = openSockets(this.tslab, this.data.connectionFile, (channel, socket, frames) => {
      const request = this.wire.decode(frames);
      if (request && channel === 'shell') this.enqueue(socket, request);
      else if (request) void opening.then(() => this.handle(socket, request));
    });
    this.queue = opening.then((sockets) => {
      this.sockets = sockets;
      this.publish('status', { execution_state: 'starting' });
      this.port.postMessage(sockets.endpoints);
    });
    await this.queue;
  }

  private publish(type: string, content: object, request?: Message): void {
    const message = { identities: [type], header: this.wire.header(type), parent: request?.header ?? {} };
    void this.sockets?.iopub.send(this.wire.encode({ ...message, content: content as Content }));
  }

  private enqueue(socket: Router, request: Message): void {
    const position = ++this.received;
    const wasIdle = this.waiting++ === 0;
    this.queue = this.queue.then(async () => {
      // An interrupt between the cells of "Run all" stops the next one, but one that found nothing to stop is void.
      if (wasIdle) {
        if (!this.headless) await sleep(SIGNAL_DELAY_MS);
        if (this.interrupts.pending) void this.mainThread.stop();
        this.interrupts.clear();
      }
      await this.handle(socket, request, position <= this.abortedUpTo);
      this.waiting--;
    });
  }

  private async handle(socket: Router, request: Message, isAborted: boolean = false): Promise<void> {
    const type = request.header.msg_type;
    this.publish('status', { execution_state: 'busy' }, request);
    const answer: Content | void = await this.answer(request, isAborted).catch((error: unknown) => {
      const failure = {
        ename: 'KernelError',
        evalue: messageOf(error),
        traceback: [`KernelError: ${messageOf(error)}`],
      };
      if (type === 'execute_request') this.publish('error', failure, request);
      return { status: 'error', execution_count: this.executions.history.count, ...failure };
    });
    if (answer && this.sockets) {
      const header = this.wire.header(type.replace(/_request$/, '_reply'));
      const content = { status: 'ok', ...answer };
      void socket.send(this.wire.encode({ identities: request.identities, header, parent: request.header, content }));
    }
    this.publish('status', { execution_state: 'idle' }, request);
    if (type === 'shutdown_request') await this.shutDown();
  }

  /** The content of the reply, if the request has one. */
  private async answer(request: Message, isAborted: boolean): Promise<Content | void> {
    const { tslab } = this;
    const { content } = request;
    switch (request.header.msg_type) {
      case 'execute_request':
        return isAborted
          ? { status: 'aborted', execution_count: this.executions.history.count }
          : this.execute(request);
      case 'kernel_info_request':
        return this.describeKernel();
      case 'complete_request':
        return withoutOptimiser(() => complete(tslab, content));
      case 'inspect_request':
        return withoutOptimiser(() => describe(tslab, content));
      case 'is_complete_request':
        return { ...tslab.editor.handleIsComplete({ code: String(content.code ?? '') }) };
      case 'history_request':
        return this.executions.history.answer(content);
      case 'comm_info_request':
        return { comms: {} };
      case 'comm_open':
        // The kernel knows no target, so it closes whatever a front end opens.
        return this.publish('comm_close', { comm_id: content.comm_id, data: {} }, request);
      case 'interrupt_request':
        this.interrupts.request();
        return {};
      case 'shutdown_request':
        return { restart: content.restart === true };
    }
  }

  private async execute(request: Message): Promise<Content> {
    const { silent, stop_on_error } = request.content;
    const reply = await this.executions.execute(request.content, (type, content) =>
      this.publish(type, content, request),
    );
    if (reply.status === 'ok') return reply;
    if (!silent && stop_on_error !== false) {
      await sleep(ABORT_WINDOW_MS);
      this.abortedUpTo = this.received;
    }
    this.interrupts.clear();
    return reply;
  }

  private describeKernel(): Content {
    const info = this.tslab.editor.handleKernel();
    return {
      ...info,
      protocol_version: PROTOCOL_VERSION,
      implementation_version: tslabVersion(),
      // tslab's own mode is named "javascript", which is all that JupyterLab 4 reads of it.
      language_info: { ...info.language_info, version: ts.version, codemirror_mode: 'typescript' },
      banner: `dsge-kit ${kitVersion()}: TypeScript ${ts.version} on Node ${process.versions.node}, through tslab`,
      help_links: [],
    };
  }

  private async close(): Promise<void> {
    this.sockets?.close();
    this.sockets = undefined;
    await sleep(CLOSING_MS);
  }

  /** The end of this thread ends the process. */
  private async shutDown(): Promise<void> {
    setTimeout(() => process.kill(process.pid, 'SIGKILL'), SHUTDOWN_MS);
    await Promise.all([this.close(), this.mainThread.stop()]);
    process.exit(0);
  }
}

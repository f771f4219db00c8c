import { createHmac, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Dealer, Subscriber } from 'zeromq';
import { type KernelOptions, KernelProcess, KernelStopped } from './kernel-process';
import { type Failure, PROGRESS_MESSAGE, type Protection } from './kernel/protocol';
import type { Metadata, Output } from './notebook';
import { OutputList } from './outputs';

type Content = Record<string, unknown>;
type Listener = (type: string, content: Content) => void;

export interface CellOptions extends Protection {
  /** The kernel is ended if the cell takes longer. */
  readonly timeoutSeconds: number;
  readonly onProgress?: (text: string) => void;
}

export interface CellResult {
  readonly outputs: Output[];
  readonly failure?: Failure;
}

const DELIMITER = '<IDS|MSG>';
const START_TIMEOUT_SECONDS = 120;
const HANDSHAKE_INTERVAL_MS = 50;

/** A client of one kernel over Jupyter's wire protocol, with no Python. */
export class KernelClient {
  /** What the kernel says about its language, for a notebook's metadata. */
  languageInfo: Metadata = {};
  private readonly kernel: KernelProcess;
  private readonly shell: Dealer;
  private readonly iopub: Subscriber;
  private readonly listeners = new Map<string, Listener>();
  private readonly session = randomUUID();
  private readonly displays = new Map<string, Output[]>();

  private constructor(private readonly options: KernelOptions) {
    this.kernel = new KernelProcess(options);
    const zeromq = require('zeromq') as typeof import('zeromq');
    this.shell = new zeromq.Dealer({ linger: 0, sendTimeout: 0 });
    this.iopub = new zeromq.Subscriber({ linger: 0, receiveHighWaterMark: 0 });
  }

  /** Starts a fresh kernel for `action`, and ends it and its children whatever happens. */
  static async use<Result>(options: KernelOptions, action: (client: KernelClient) => Promise<Result>): Promise<Result> {
    options.signal?.throwIfAborted();
    const client = new KernelClient(options);
    try {
      await client.within(START_TIMEOUT_SECONDS, 'The kernel did not start', client.connect());
      return await action(client);
    } finally {
      client.kernel.kill();
      client.shell.close();
      client.iopub.close();
      await client.kernel.ended;
    }
  }

  /** Runs one cell. A failure of the cell is a result; the end of the kernel is a thrown `KernelStopped`. */
  async execute(code: string, { timeoutSeconds, onProgress, restore, protect }: CellOptions): Promise<CellResult> {
    const list = new OutputList(this.displays);
    const content = { code, silent: false, allow_stdin: false, stop_on_error: false, dsge_kit: { restore, protect } };
    const answered = this.request('execute_request', content, (type, message) =>
      type === PROGRESS_MESSAGE ? onProgress?.(String(message.text)) : list.receive(type, message),
    );
    const reply = await this.within(timeoutSeconds, 'The cell did not finish', answered);
    return { outputs: list.outputs, failure: reply.status === 'ok' ? undefined : (reply as unknown as Failure) };
  }

  private async connect(): Promise<void> {
    const { shell, iopub } = await this.kernel.endpoints;
    this.iopub.connect(iopub);
    this.iopub.subscribe();
    this.shell.connect(shell);
    for (const socket of [this.shell, this.iopub]) this.listen(socket).catch(() => this.kernel.kill());
    // A subscription takes effect some time after it is made, so ask until an answer is heard on both sockets.
    let reply: Content | undefined;
    while (!reply && !this.shell.closed) {
      void this.request('kernel_info_request', {}).then((answer) => (reply = answer));
      await sleep(HANDSHAKE_INTERVAL_MS);
    }
    this.languageInfo = reply?.language_info as Metadata;
  }

  private async listen(socket: Dealer | Subscriber): Promise<void> {
    for await (const frames of socket) {
      const start = frames.findIndex((frame) => frame.toString() === DELIMITER) + 2;
      const [header, parent, , content] = frames.slice(start, start + 4).map((frame) => JSON.parse(frame.toString()));
      this.listeners.get(parent.msg_id)?.(header.msg_type, content);
    }
  }

  /** Resolves with the reply once the kernel is also idle, which means that every output has arrived. */
  private request(type: string, content: Content, onMessage?: Listener): Promise<Content> {
    const id = randomUUID();
    const date = new Date().toISOString();
    const header = { msg_id: id, msg_type: type, session: this.session, username: 'dsge-kit', version: '5.3', date };
    const parts = [header, {}, {}, content].map((part) => JSON.stringify(part));
    const signature = createHmac('sha256', this.kernel.key).update(parts.join('')).digest('hex');
    return new Promise((resolve) => {
      let reply: Content | undefined;
      let idle = false;
      this.listeners.set(id, (kind, message) => {
        if (kind.endsWith('_reply')) reply = message;
        else if (kind === 'status') idle = message.execution_state === 'idle';
        else onMessage?.(kind, message);
        if (!reply || !idle) return;
        this.listeners.delete(id);
        resolve(reply);
      });
      this.shell.send([DELIMITER, signature, ...parts]).catch(() => this.kernel.kill());
    });
  }

  /** Waits for `work`, but not past the time limit, the kernel's end or the caller's signal. */
  private async within<Value>(seconds: number, late: string, work: Promise<Value>): Promise<Value> {
    const { signal } = this.options;
    signal?.throwIfAborted();
    let stop: (reason: unknown) => void = () => {};
    const stopped = new Promise<never>((_resolve, reject) => (stop = reject));
    const onAbort = (): void => stop(signal?.reason);
    const timer = setTimeout(() => stop(new KernelStopped(`${late} within ${seconds} s.`)), 1000 * seconds);
    signal?.addEventListener('abort', onAbort);
    void this.kernel.ended.then((reason) => stop(new KernelStopped(reason)));
    try {
      return await Promise.race([work, stopped]);
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', onAbort);
    }
  }
}

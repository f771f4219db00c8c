import { setTimeout as sleep } from 'node:timers/promises';
import { JupyterHandlerImpl, ZmqServer } from 'tslab/dist/jupyter';
import type { Socket, Writable } from 'zeromq';
import { CellOutput, type Publish } from './cell-output';
import type { CellRunner } from './cells';
import type { Protection } from './protocol';

type Message = Parameters<ZmqServer['handleExecute']>[1];
type Request = Parameters<JupyterHandlerImpl['handleExecute']>[0] & { dsge_kit?: Protection };

/** How long a failed cell waits for the requests that "Run all" queued behind it, in order to abort them. */
const ABORT_WINDOW_MS = 50;

/** tslab does not await its sends, so a socket that may block or drop loses the end of a burst of output. */
function neverBlockOrDrop(): void {
  type Bind = (socket: Socket & Writable, port: number) => Promise<void>;
  const prototype = ZmqServer.prototype as unknown as { bindSocket: Bind };
  const bind = prototype.bindSocket;
  prototype.bindSocket = function (socket, port) {
    socket.sendTimeout = 0;
    socket.sendHighWaterMark = 0;
    return bind.call(this, socket, port);
  };
}

/** tslab's server, which also reports a failure as an error output and honours `stop_on_error`, as nbgrader needs. */
export class KernelServer extends ZmqServer {
  /** The output of the cell that is running, or that ran last. */
  output?: CellOutput;
  running = false;
  private queue: Promise<void> = Promise.resolve();
  private received = 0;
  private abortedUpTo = 0;
  private count = 0;

  constructor(
    private readonly cells: CellRunner,
    connectionFile: string,
    private readonly headless: boolean,
  ) {
    super(new JupyterHandlerImpl(cells.executor, false), connectionFile);
    neverBlockOrDrop();
  }

  override handleExecute(socket: Socket, request: Message): Promise<void> {
    const position = ++this.received;
    this.queue = this.queue.then(async () => {
      const reply = position <= this.abortedUpTo ? { status: 'aborted' } : await this.execute(request);
      this.send(socket, request, 'execute_reply', reply);
    });
    return this.queue;
  }

  override close(): void {
    super.close();
    // A cell may have left a timer or a server behind.
    setTimeout(() => process.exit(0), ABORT_WINDOW_MS).unref();
  }

  private send(socket: Socket, parent: Message, type: string, content: object): void {
    const message = parent.createReply();
    message.header.msg_type = type;
    message.content = content;
    message.signAndSend(this.connInfo.key, socket);
  }

  private async execute(message: Message): Promise<object> {
    const request = message.content as Request;
    const publish: Publish = (type, content) => this.send(this.iopub, message, type, content);
    const output = (this.output = new CellOutput(publish, this.headless));
    const execution_count = request.silent ? this.count : ++this.count;
    publish('execute_input', { code: request.code, execution_count });

    // tslab's own queue would abort every cell that arrives within 200 ms of a failure.
    (this.handler as unknown as { execQueue: { reset(): void } }).execQueue.reset();
    this.running = true;
    const execute = (): Promise<unknown> =>
      this.handler.handleExecute(
        request,
        (name, text) => output.send('stream', { name, text }),
        (data, update) => output.send(update ? 'update_display_data' : 'display_data', data),
      );
    const failure = await this.cells.run(request.code, execute, request.dsge_kit);
    this.running = false;
    output.finish();
    if (!failure) return { status: 'ok', execution_count, user_expressions: {}, payload: [] };

    publish('error', failure);
    if (request.stop_on_error !== false) {
      await sleep(ABORT_WINDOW_MS);
      this.abortedUpTo = this.received;
    }
    return { status: 'error', execution_count, ...failure };
  }
}

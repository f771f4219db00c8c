// The program that Jupyter, VS Code and the headless client start: `node main.js <connection file>`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { redirectNotices } from '../../support/notices';
import { configureCompiler } from './compiler';
import { resolveSharedPackages } from './packages';
import type { Endpoints, Supervision } from './protocol';

async function startKernel(connectionFile: string): Promise<void> {
  const { supervision } = JSON.parse(readFileSync(connectionFile, 'utf8')) as { supervision?: Supervision };
  if (supervision) new Worker(join(__dirname, 'watchdog.js'), { workerData: supervision }).unref();

  resolveSharedPackages();
  const headless = supervision !== undefined;
  configureCompiler({ headless });
  // These load tslab, which must find the compiler already configured.
  const { CellRunner } = require('./cells') as typeof import('./cells');
  const { KernelServer } = require('./server') as typeof import('./server');
  const cells = new CellRunner();
  const server = new KernelServer(cells, connectionFile, headless);

  const display = (data: object, metadata: object = {}): void =>
    server.output?.send('display_data', { data, metadata });
  Object.assign(globalThis, { [Symbol.for('dsge-kit.display')]: display });
  redirectNotices({ progress: (text) => server.output?.progress(text) });

  const onStrayError = (error: unknown): void => {
    if (!server.running) return console.error(error);
    cells.fail(error);
    cells.executor.interrupt();
  };
  await server.init();
  process.on('uncaughtException', onStrayError).on('unhandledRejection', onStrayError);
  process.on('SIGINT', () => cells.executor.interrupt());
  const endpoints = { shell: server.shell.lastEndpoint, iopub: server.iopub.lastEndpoint } as Endpoints;
  if (headless) process.send?.(endpoints, () => process.disconnect());
}

void startKernel(process.argv[2]);

import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { temporaryFolder } from '../helpers';

/** A temporary folder that holds the given files. */
export function folderWith(context, files) {
  const folder = temporaryFolder(context);
  for (const [path, content] of Object.entries<string | Buffer>(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Collects what is displayed until the test ends, as the kernel would. */
export function captureOutputs(context) {
  const outputs = [];
  const key = Symbol.for('dsge-kit.display');
  globalThis[key] = (data, metadata) => outputs.push({ data, metadata, text: data['text/plain'] });
  context.after(() => delete globalThis[key]);
  return outputs;
}

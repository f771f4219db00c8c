// Every use of the internals of Node's CommonJS loader.
import Module, { createRequire } from 'node:module';

const { cache } = createRequire(__filename);

/** Makes `require` of each of these names, from any file, load the file given for it. */
export function redirectRequests(files: ReadonlyMap<string, string>): void {
  const loader = Module as unknown as { _resolveFilename(request: string, ...rest: unknown[]): string };
  const resolve = loader._resolveFilename;
  loader._resolveFilename = (request, ...rest) => files.get(request) ?? resolve.call(loader, request, ...rest);
}

/** Makes `require` of a file give `exports`. */
export function substituteModule(file: string, exports: unknown): void {
  cache[file] = { exports, loaded: true } as NodeJS.Module;
}

/**
 * Forgets the modules whose loading was cut short, so that the next `require` starts afresh. The cache is in order of
 * loading, and the modules after such a one may hold on to its unfinished exports, so they go too.
 */
export function forgetHalfLoadedModules(): void {
  const files = Object.keys(cache);
  const first = files.findIndex((file) => cache[file]?.loaded === false);
  // Native code can be loaded only once.
  if (first >= 0) for (const file of files.slice(first)) if (!file.endsWith('.node')) delete cache[file];
}

/** Whether a script of this name is one of Node's own that load modules. */
export function isModuleLoader(script: string): boolean {
  return /^node:internal\/(modules|bootstrap)\//.test(script);
}

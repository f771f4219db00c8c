import { createRequire } from 'node:module';
import { existsSync, realpathSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { packageRoot } from '../../node/files';
import { redirectRequests } from '../../node/module-internals';

/** The packages that a cell may import wherever its notebook is: the kit's own copies, so that types agree. */
export const SHARED_PACKAGES: readonly string[] = ['danfojs-node', 'ml-matrix', 'simple-statistics', 'nodeplotlib'];

/** `require` as tslab sees it. */
export const requireFromTslab: NodeJS.Require = createRequire(require.resolve('tslab'));

/** The folder of an installed package. Its `exports` may hide package.json from `require.resolve`. */
export function packageFolder(name: string, from: NodeJS.Require = require): string {
  const candidates = (from.resolve.paths(name) ?? []).map((folder) => join(folder, name));
  const folder = candidates.find((candidate) => existsSync(join(candidate, 'package.json')));
  if (folder === undefined) throw new Error(`The package ${name} is missing. Install dsge-kit again.`);
  return realpathSync(folder);
}

/** danfo is built into the kit. */
const sharedFolder = (name: string): string =>
  name === 'danfojs-node' ? join(packageRoot, 'dist/danfo') : packageFolder(name);

/** The compiler's options that find the types of the kit and the shared packages, and name them in declarations. */
export function typePaths(): { pathsBasePath: string; paths: Record<string, string[]> } {
  const folders = [['dsge-kit', packageRoot], ...SHARED_PACKAGES.map((name) => [name, sharedFolder(name)])];
  const entries = folders.flatMap(([name, folder]) => {
    const path = relative(packageRoot, folder).replaceAll(sep, '/');
    return [
      [name, [path || '.']],
      [`${name}/*`, [path ? `${path}/*` : '*']],
    ];
  });
  // The first pattern that fits names a file, and the kit's own fits every file.
  return {
    pathsBasePath: packageRoot,
    paths: { ...Object.fromEntries(entries.reverse()), 'dsge-kit/danfo': ['dist/danfo'] },
  };
}

/** Makes `require` agree with `typePaths`, in cells and in the files that they import. */
export function resolveSharedPackages(): void {
  const files = new Map(
    SHARED_PACKAGES.map((name) => [name, require.resolve(name === 'danfojs-node' ? sharedFolder(name) : name)]),
  );
  files.set('dsge-kit', join(packageRoot, 'dist/index.js'));
  files.set('dsge-kit/danfo', require.resolve(sharedFolder('danfojs-node')));
  files.set('nodeplotlib', join(packageRoot, 'dist/jupyter/kernel/nodeplotlib.js'));
  redirectRequests(files);
}

import { basename, dirname } from 'pathe';
import * as paths from 'pathe';
import { transform } from 'sucrase';
import { mlMatrix } from '../../numerics/linear/matrix-library';
import { danfo } from '../../report/danfo';
import { plot } from '../../report/figures/inline-plot';
import { InputError } from '../../support/errors';
import { suggestion } from '../../support/spelling';
import * as kit from '../kit';
import { importCandidates, type PAGE_PACKAGES } from '../protocol';
import { exportFigure, exportModel, exportTable, offer, viewFigure } from './exports';
import { fileSize, pathOf, readBytes, readText } from './files';
import { sendOutput } from './output';

type Exports = Record<string, unknown>;

const displayAs = (type: string) => (content: string) =>
  sendOutput('display_data', { data: { [type]: content }, metadata: {} });

/** Bundling renames classes, and a cell that prints an object shows the name. */
function withOwnNames(exports: object): object {
  for (const [name, value] of Object.entries(exports)) {
    if (typeof value === 'function' && /^[A-Z]/.test(name)) Reflect.defineProperty(value, 'name', { value: name });
  }
  return exports;
}

const PACKAGES: ReadonlyMap<string, () => object> = new Map<(typeof PAGE_PACKAGES)[number], () => object>([
  ['dsge-kit', () => withOwnNames({ ...kit, exportFigure, exportModel, exportTable, viewFigure })],
  ['danfojs-node', () => withOwnNames(danfo())],
  ['ml-matrix', () => withOwnNames(mlMatrix())],
  ['simple-statistics', () => withOwnNames(require('simple-statistics'))],
  ['nodeplotlib', () => ({ plot })],
  ['path', () => paths],
  [
    'fs',
    () => ({
      existsSync: (file: string) => fileSize(file) !== undefined,
      readFileSync: (file: string, options?: string | { encoding?: string }) => {
        const encoding = typeof options === 'object' ? options.encoding : options;
        return encoding ? readText(file, encoding) : readBytes(file);
      },
      writeFileSync: (file: string, content: string | Uint8Array) => offer({ name: basename(file), content }),
    }),
  ],
  [
    'tslab',
    () => ({
      display: {
        ...{ text: displayAs('text/plain'), markdown: displayAs('text/markdown'), latex: displayAs('text/latex') },
        ...{ html: displayAs('text/html'), svg: displayAs('image/svg+xml') },
      },
    }),
  ],
]);

/** The packages that Node loads as compiled ES modules. */
const MODULES = ['dsge-kit', 'nodeplotlib', 'tslab'];

const loaded = new Map<string, Exports>();
/** The bytes from which each of the user's files was loaded. */
const sources = new Map<string, Uint8Array>();

function loadFile(request: string, folder: string): Exports {
  const file = importCandidates(pathOf(folder, request)).find((candidate) => fileSize(candidate) !== undefined);
  if (file === undefined) throw new InputError(`This page has no file ${request}. Choose "Add files" in its menu.`);
  if (file.endsWith('.json')) return JSON.parse(readText(file));
  if (sources.get(file) !== readBytes(file)) {
    const module = { exports: {} };
    const { code } = transform(readText(file), { transforms: ['typescript', 'imports'], disableESTransforms: true });
    // Files may import each other in a circle, so this one counts as loaded while it runs.
    loaded.set(file, module.exports);
    sources.set(file, readBytes(file));
    try {
      const load = (name: string): Exports => findModule(name, dirname(file));
      new Function('module', 'exports', 'require', code)(module, module.exports, load);
      loaded.set(file, module.exports);
    } catch (error) {
      sources.delete(file);
      throw error;
    }
  }
  return loaded.get(file) as Exports;
}

function findModule(request: string, folder: string): Exports {
  if (request.startsWith('.')) return loadFile(request, folder);
  const name = request.replace(/^node:/, '');
  const load = PACKAGES.get(name);
  if (!load) {
    const advice = suggestion(name, PACKAGES.keys());
    throw new InputError(
      `A page cannot import "${request}".${advice} It has dsge-kit, danfojs-node, ml-matrix, simple-statistics and nodeplotlib; ` +
        'for anything else, save the notebook and open it in Jupyter.',
    );
  }
  if (!loaded.has(name)) loaded.set(name, load() as Exports);
  return loaded.get(name) as Exports;
}

/** What a cell gets when it imports a package, or a file beside the notebook. The names in `used` must be there. */
export function loadModule(request: string, used: readonly string[] = []): Exports {
  const exports = findModule(request, '.');
  const missing = used.find((name) => !(name in exports));
  if (missing === undefined) return exports;
  if (missing === 'default') {
    // Under Node, only a package in CommonJS stands for its own default export.
    if (!(request.startsWith('.') ? exports.__esModule : MODULES.includes(request))) return exports;
    throw new InputError(`"${request}" has no default export. Put the names that you import in braces.`);
  }
  throw new InputError(`"${request}" has no "${missing}" in a page.${suggestion(missing, Object.keys(exports))}`);
}

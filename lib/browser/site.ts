import { existsSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { ECONOMIES } from '../economies/registry';
import { writeExport } from '../export/folder';
import { type Notebook, readNotebook } from '../jupyter/notebook';
import { notebookNames, selectPapers } from '../jupyter/project';
import { checkWritableFolder } from '../node/writable';
import { readResults } from '../report/scoring/results';
import { InputError } from '../support/errors';
import { warn } from '../support/notices';
import { tagsOf } from './cell-html';
import { indexPage, type Listing } from './index-page';
import { barHtml, livePage, notebookPage } from './live-page';
import { withTeachersLocked } from './parts';
import { WORKING_FOLDER } from './protocol';
import { publishedTables, quotedInCode, sideFiles } from './side-files';

const TEACHERS_ONLY = /^\W*BEGIN (SOLUTION|HIDDEN TESTS|MARK SCHEME)\W*$/im;

/** Files as a page holds them: in base64, by their path in the project. */
function encoded(files: Iterable<readonly [path: string, bytes: Uint8Array]>): Record<string, string> {
  return Object.fromEntries([...files].map(([path, bytes]) => [path, Buffer.from(bytes).toString('base64')]));
}

/** A hand-out as one file, which needs nothing but a browser. `files` are by the paths under which cells read them. */
export function handoutPage(
  name: string,
  notebook: Notebook,
  files: ReadonlyMap<string, Uint8Array> = new Map(),
): string {
  const placed = [...files].map(([path, bytes]) => [`${WORKING_FOLDER}/${path}`, bytes] as const);
  return notebookPage({ name, notebook: withTeachersLocked(notebook), files: encoded(placed) });
}

/** The files of the project's guides and papers: those named, or all. */
export function siteNotebooks(root: string, names: readonly string[] = []): string[] {
  const guides = notebookNames(join(root, 'notebooks/guides'));
  const others = names.filter((name) => !guides.includes(name));
  const papers = names.length > 0 && others.length === 0 ? [] : selectPapers(root, others);
  const chosen = guides.filter((name) => names.length === 0 || names.includes(name));
  return [...papers, ...chosen.map((name) => `guides/${name}`)].map((name) => join(root, 'notebooks', `${name}.ipynb`));
}

function readListing(file: string, root: string | undefined): Listing {
  const name = basename(file).replace(/\.ipynb$/i, '');
  const notebook = readNotebook(file);
  if (notebook.cells.some(({ source }) => TEACHERS_ONLY.test(source))) {
    throw new InputError(`${file} holds solutions or hidden tests. "dsge-kit assign" writes pages without them.`);
  }
  const code = notebook.cells.filter(({ cell_type }) => cell_type === 'code');
  if (code.length > 0 && !code.some(({ execution_count }) => execution_count)) {
    warn(`${name} has not been run, so its page opens without outputs.`);
  }
  if (root === undefined || dirname(resolve(file)) !== join(root, 'notebooks')) return { name, notebook };
  const changed = notebook.cells.some(({ outputs }) => outputs?.some((output) => tagsOf(output).calibrationChanged));
  if (changed) warn(`${name} ran with a changed calibration, so it is left out of the scorecard.`);
  const results = join(root, 'data/results', `${name}.csv`);
  return { name, notebook, results: !changed && existsSync(results) ? readResults(results) : undefined };
}

/** Letter case does not tell files apart on Windows or macOS. */
function checkDistinct(names: readonly string[]): void {
  const taken = new Set(['index', 'playground']);
  for (const name of names) {
    if (taken.has(name.toLowerCase()))
      throw new InputError(`Two pages would be named ${name}.html. Rename the notebook ${name}.`);
    taken.add(name.toLowerCase());
  }
}

/**
 * Writes into `out` a page for each notebook file, the playground and an index. `root` is the project, if there is one.
 * Returns the user's files that the pages carry, beside the published tables.
 */
export function writeSite(files: readonly string[], root: string | undefined, out: string): string[] {
  checkWritableFolder(out);
  const listings = files.map((file) => readListing(file, root));
  const neighbours = listings.map(({ name }) => name);
  checkDistinct(neighbours);
  const carried = new Set<string>();
  const pages = listings.map(({ name, notebook }, index) => {
    const folder = dirname(resolve(files[index]));
    const own = sideFiles(notebook, folder, root !== undefined && folder.startsWith(root + sep) ? root : folder);
    for (const file of own) carried.add(file);
    // A page runs every notebook in the working folder, so a guide finds a file of the project by two paths.
    const pathsOf = (file: string): string[] => {
      const paths = [join(WORKING_FOLDER, relative(folder, file)), relative(root ?? folder, file)];
      const [beside, inProject] = paths.map((path) => path.replaceAll(sep, '/'));
      return root && quotedInCode(notebook).includes(inProject) ? [beside, inProject] : [beside];
    };
    const contents = [
      ...own.flatMap((file) => pathsOf(file).map((path) => [path, readFileSync(file)] as const)),
      ...(root === undefined ? [] : publishedTables(root, [...neighbours, ...quotedInCode(notebook)])),
    ];
    return [`${name}.html`, notebookPage({ name, notebook, neighbours, files: encoded(contents) })] as const;
  });
  const playground = livePage(
    { kind: 'playground', economies: Object.keys(ECONOMIES) },
    { title: 'Playground', header: barHtml('playground', 'index.html'), body: '' },
  );
  writeExport(out, [['index.html', indexPage(listings)], ['playground.html', playground], ...pages]);
  return [...carried];
}

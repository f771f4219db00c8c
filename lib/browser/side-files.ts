import { readdirSync, readFileSync, realpathSync } from 'node:fs';
import { basename, dirname, extname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import type { Notebook } from '../jupyter/notebook';
import { host } from '../support/host';
import { warn } from '../support/notices';
import { importCandidates } from './protocol';

export const MOST_BYTES = 20 * 2 ** 20;

/** What a page never publishes, whatever a cell says: hidden files, packages and other notebooks. */
const PRIVATE = /(^|\/)(\.|node_modules\/)|\.ipynb$/;
/** What `readFrame` also seeks in the project's own folder. */
const TABLE = /\.(csv|tsv|txt|xlsx?|ods)$/i;
const ASSIGNMENTS = /(^|[/\\])assignments[/\\]/;

const pathIn = (root: string, file: string): string => relative(realpathSync(root), realpathSync(file));

/** Whether a file is private, or outside the project `root`. */
export function isPrivate(file: string, root: string): boolean {
  const path = pathIn(root, file);
  return isAbsolute(path) || PRIVATE.test(path.replaceAll(sep, '/'));
}

/** The texts between quotes on one line, any of which may name a file. */
export function quotedIn(text: string): string[] {
  return [...text.matchAll(/(['"`])([^'"`\n\0]{1,250})\1/g)].map((match) => match[2]);
}

/** The texts between quotes in a notebook's code. */
export function quotedInCode({ cells }: Notebook): string[] {
  return cells.flatMap(({ cell_type, source }) => (cell_type === 'code' ? quotedIn(source) : []));
}

/** What a program imports, or what a Dynare file includes or has MATLAB run. */
function namedBy(file: string): string[] {
  if (!/\.([cm]?[jt]s|mod|dyn|inc|m)$/.test(file)) return [];
  const text = readFileSync(file, 'latin1');
  if (/[jt]s$/.test(file)) return quotedIn(text);
  const words = new Set([...(text.match(/\w+/g) ?? []), `${basename(file, extname(file))}_steadystate`]);
  return [
    ...quotedIn(text),
    ...readdirSync(dirname(file)).filter((name) => name.endsWith('.m') && words.has(name.slice(0, -2))),
  ];
}

/** The files that these names mean in `folder`, and those that they name in turn, as far as each is accepted. */
export function filesNamed(
  names: readonly string[],
  folder: string,
  root: string,
  accepts: (file: string, name: string) => boolean,
): string[] {
  const found = new Set<string>();
  const visit = (name: string, from: string): void => {
    const isImport = /^\.\.?\//.test(name);
    const file = (isImport ? importCandidates(name) : [name, ...(TABLE.test(name) ? [resolve(root, name)] : [])])
      .map((candidate) => resolve(from, candidate))
      .find((candidate) => host().fileSize(candidate) !== undefined);
    if (file === undefined || found.has(file) || !accepts(file, name)) return;
    found.add(file);
    for (const further of namedBy(file)) visit(further, dirname(file));
  };
  for (const name of new Set(names)) visit(name, folder);
  return [...found];
}

/** The files under `root` that the code of a notebook in `folder` names, and that a public page may hold. */
export function sideFiles(notebook: Notebook, folder: string, root: string): string[] {
  let bytes = 0;
  return filesNamed(quotedInCode(notebook), folder, root, (file, name) => {
    const size = host().fileSize(file) ?? 0;
    if (isPrivate(file, root) || ASSIGNMENTS.test(pathIn(root, file))) {
      warn(`A cell names ${name}, which is private or outside the project, so the page leaves it out.`);
      return false;
    }
    const fits = bytes + size <= MOST_BYTES;
    if (fits) bytes += size;
    else warn(`A page holds ${MOST_BYTES / 2 ** 20} MB of files, so it leaves out ${name}.`);
    return fits;
  });
}

/** The published tables of these papers, as far as the project has them, in UTF-8 and by their path in the project. */
export function publishedTables(root: string, papers: readonly string[]): [path: string, bytes: Buffer][] {
  const paths = [...new Set(papers)]
    .filter((paper) => !/[/\\]/.test(paper))
    .map((paper) => `data/published/${paper}.csv`);
  return paths
    .filter((path) => host().fileSize(join(root, path)) !== undefined)
    .map((path) => [path, Buffer.from(host().readText(join(root, path)))]);
}

import { existsSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join, resolve } from 'node:path';
import { findProjectRoot } from '../node/project-root';
import { InputError, messageOf } from '../support/errors';
import { warn } from '../support/notices';
import { unknownName } from '../support/spelling';

/** The project around the working directory, for a command that can do without one. */
export function nearestProject(): string | undefined {
  try {
    return findProjectRoot();
  } catch {
    return undefined;
  }
}

/** The names of the notebooks in a folder, in alphabetical order and without `.ipynb`. */
export function notebookNames(folder: string): string[] {
  const files = existsSync(folder) ? readdirSync(folder) : [];
  const notebooks = files.filter((file) => file.endsWith('.ipynb') && !file.startsWith('.'));
  return notebooks.map((file) => basename(file, '.ipynb')).sort();
}

/** The papers that `names` asks for, or all of the project's if it is empty. A notebook's path names it too. */
export function selectPapers(root: string, names: readonly string[]): string[] {
  const papers = notebookNames(join(root, 'notebooks'));
  if (papers.length === 0) {
    throw new InputError(`${join(root, 'notebooks')} holds no notebook. Start one with "dsge-kit new NAME".`);
  }
  const chosen = names.map((name) => {
    const isNamed = (paper: string): boolean =>
      [paper, `${paper}.ipynb`].includes(name) || resolve(name) === join(root, 'notebooks', `${paper}.ipynb`);
    const paper = papers.find(isNamed);
    if (paper === undefined) throw unknownName('paper', name, papers);
    return paper;
  });
  return names.length === 0 ? papers : [...new Set(chosen)];
}

/** Whether a notebook's name, which is its path under notebooks/, is that of a guide. A guide scores nothing. */
export const isGuide = (name: string): boolean => name.startsWith('guides/');

/** Papers as `selectPapers` gives them, and guides: one as `guides/NAME`, or all as `guides`. */
export function selectNotebooks(root: string, names: readonly string[], guidesByDefault: boolean): string[] {
  const guides = notebookNames(join(root, 'notebooks/guides')).map((name) => `guides/${name}`);
  if (names.length === 0) return [...selectPapers(root, []), ...(guidesByDefault ? guides : [])];
  const chosen = names.flatMap((name) => {
    const named = guides.filter(
      (guide) => ['guides', guide].includes(name) || resolve(name) === join(root, 'notebooks', `${guide}.ipynb`),
    );
    if (named.length === 0 && isGuide(name)) throw unknownName('guide', name, guides);
    return named.length > 0 ? named : selectPapers(root, [name]);
  });
  return [...new Set(chosen)];
}

/** The paths, relative to `folder` and with forward slashes, of the files anywhere under it. */
export function filesUnder(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { withFileTypes: true })
    .flatMap((entry) =>
      entry.isDirectory() ? filesUnder(join(folder, entry.name)).map((file) => `${entry.name}/${file}`) : [entry.name],
    )
    .sort();
}

/** Gives `action` a new temporary folder, and removes it afterwards. */
export async function withScratchFolder<Result>(action: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'dsge-kit-'));
  try {
    return await action(folder);
  } finally {
    try {
      rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
    } catch (error) {
      warn(`The temporary folder ${folder} could not be removed: ${messageOf(error)}`);
    }
  }
}

import assert from 'node:assert/strict';
import { join } from 'node:path';
import { EXAMPLE } from '../classroom/example-assignment';
import { runCommand } from '../helpers';
import { projectWith } from '../jupyter/projects';
import { textsOf } from './helpers';

export const RATE = 'const rate = () => 1 / calibration.beta - 1;';
export const VALUE = 'const value = (beta) => 1 / (1 - beta);';

/** Hands an assignment `a` to ada and bo, in the folder `out` of a new project. */
export function handOut(context, cells = EXAMPLE) {
  const cwd = projectWith(context, { 'notebooks/assignments/a.ipynb': cells, 'roster.csv': 'id\nada\nbo\n' });
  const { status, stderr } = runCommand(['assign', 'a', '--roster', 'roster.csv', '--out', 'out'], { cwd });
  assert.equal(status, 0, stderr);
  return { cwd, fileOf: (id, ending = 'html') => join(cwd, `out/${id}/a.${ending}`) };
}

/** The selector of the cell of a class, counted from 0. */
export const nth = (name, index) => `.cells > :nth-child(${index + 1} of .${name})`;

export const codeIn = async (reader, selector) => (await textsOf(reader, `${selector} .cm-line`)).join('\n');

export async function runCell(reader, selector) {
  await reader.page.$eval(`${selector} .run`, (button) => button.click());
  return reader.ending();
}

/** For each check, whether it has passed, or undefined if it shows no result. */
export const ticksOf = async ({ page }) =>
  (await page.$$eval('.check', (checks) => checks.map(({ className }) => className))).map((names) =>
    /passed|failed/.test(names) ? names.includes('passed') : undefined,
  );

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { filesUnder } from './project';

type Row = Record<string, string>;

const RELATIVE_ROUNDING = 1e-6;
/** A residual this small is rounding noise through and through. */
const ABSOLUTE_ROUNDING = 1e-11;
/** The rounding noise of a unit-free error, which a table may report as its log10. */
const ERROR_ROUNDING = 5e-14;
const LOG_ERRORS = { least: -18, most: -5 };

/** Whether two runs of one calculation, on another Node or another processor, could give these two numbers. */
export function agreeToRounding(first: number, second: number): boolean {
  if (Object.is(first, second)) return true;
  const gap = Math.abs(first - second);
  if (!Number.isFinite(gap)) return false;
  if (gap <= ABSOLUTE_ROUNDING + RELATIVE_ROUNDING * Math.max(Math.abs(first), Math.abs(second))) return true;
  const mayBeLogs = [first, second].every((value) => value >= LOG_ERRORS.least && value <= LOG_ERRORS.most);
  return mayBeLogs && Math.abs(10 ** first - 10 ** second) <= ERROR_ROUNDING;
}

function readRows(file: string): Map<string, Row> {
  const { parse } = require('csv-parse/sync') as typeof import('csv-parse/sync');
  const rows = parse(readFileSync(file), { columns: true, bom: true }) as Row[];
  return new Map(rows.map((row) => [`table ${row.table}, ${row.row}, ${row.column}`, row]));
}

function compareRows(stored: Row, fresh: Row): string[] {
  const number = (text: string): number => (text === '' ? NaN : Number(text));
  return [
    ...['computed', 'standard_error'].filter((key) => !agreeToRounding(number(stored[key]), number(fresh[key]))),
    ...['published', 'verdict'].filter((key) => stored[key] !== fresh[key]),
  ].map((key) => `${key} was ${stored[key]} and is now ${fresh[key]}`);
}

/** How the files of a fresh run, under `staging`, differ from the project's. `results` is the paper's results file. */
export function disagreements(root: string, staging: string, results: string): string[] {
  const missing = filesUnder(staging).filter((file) => !existsSync(join(root, file)));
  const found = missing.map((file) => `${file} is missing from the project`);
  if (!existsSync(join(root, results))) return found;
  if (!existsSync(join(staging, results))) return [...found, `the notebook no longer writes ${results}`];

  const [stored, fresh] = [root, staging].map((folder) => readRows(join(folder, results)));
  for (const [place, row] of fresh) {
    const before = stored.get(place);
    const changes = before ? compareRows(before, row) : [`not in ${results}`];
    if (changes.length > 0) found.push(`${place}: ${changes.join('; ')}`);
  }
  for (const place of stored.keys()) if (!fresh.has(place)) found.push(`${place}: no longer computed`);
  return found;
}

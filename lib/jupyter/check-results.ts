import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { describePlace } from '../report/scoring/cells';
import { type Result, readResults } from '../report/scoring/results';
import { filesUnder } from './project';

const RELATIVE_ROUNDING = 1e-6;
/** A residual this small is rounding noise through and through. */
const ABSOLUTE_ROUNDING = 1e-11;
/** The rounding noise of a unit-free error, which a table may report as its log10. */
const ERROR_ROUNDING = 5e-14;
/** A slope between close nodes magnifies that noise, as in value iteration. It may then move a log10 this far. */
const LOG_ROUNDING = 0.005;
const LOG_ERRORS = { least: -18, most: -5 };

/** Whether two runs of one calculation, on another Node or another processor, could give these two numbers. */
export function agreeToRounding(first: number, second: number): boolean {
  if (Object.is(first, second)) return true;
  const gap = Math.abs(first - second);
  if (!Number.isFinite(gap)) return false;
  if (gap <= ABSOLUTE_ROUNDING + RELATIVE_ROUNDING * Math.max(Math.abs(first), Math.abs(second))) return true;
  const mayBeLogs = [first, second].every((value) => value >= LOG_ERRORS.least && value <= LOG_ERRORS.most);
  return (
    mayBeLogs && Math.abs(10 ** first - 10 ** second) <= (gap <= LOG_ROUNDING ? ABSOLUTE_ROUNDING : ERROR_ROUNDING)
  );
}

function byPlace(results: readonly Result[]): Map<string, Result> {
  return new Map(results.map((result) => [describePlace(result), result]));
}

/** A note may quote computed numbers, so only its words are compared. */
const wordsOf = (note: string): string => note.replace(/[-−]?\d[\d.]*(e[-+]?\d+)?/g, '0').trim();

function changesIn(stored: Result, fresh: Result): string[] {
  const { computed, standardError = NaN, published, verdict, note } = stored;
  const fields: [name: string, key: keyof Result, same: boolean][] = [
    ['the value', 'computed', agreeToRounding(computed, fresh.computed)],
    ['the standard error', 'standardError', agreeToRounding(standardError, fresh.standardError ?? NaN)],
    ['the printed number', 'published', published === fresh.published],
    ['the verdict', 'verdict', verdict === fresh.verdict],
    ['the note', 'note', verdict !== fresh.verdict || wordsOf(note) === wordsOf(fresh.note)],
  ];
  const shown = (value?: string | number): string => String(value ?? '') || 'empty';
  return fields
    .filter(([, , same]) => !same)
    .map(([name, key]) => `${name} was ${shown(stored[key])} and is now ${shown(fresh[key])}`);
}

/** How the files of a fresh run, under `staging`, differ from the project's. `results` is the paper's results file. */
export function disagreements(root: string, staging: string, results: string): string[] {
  const missing = filesUnder(staging).filter((file) => !existsSync(join(root, file)));
  const found = missing.map((file) => `${file} is missing from the project`);
  if (!existsSync(join(root, results))) return found;
  if (!existsSync(join(staging, results))) return [...found, `the notebook no longer writes ${results}`];

  const [stored, fresh] = [root, staging].map((folder) => byPlace(readResults(join(folder, results))));
  for (const [place, result] of fresh) {
    const before = stored.get(place);
    const changes = before ? changesIn(before, result) : [`missing from ${results}`];
    if (changes.length > 0) found.push(`${place}: ${changes.join('; ')}`);
  }
  for (const place of stored.keys()) if (!fresh.has(place)) found.push(`${place}: no longer computed`);
  return found;
}

// Decides what labels the rows of a file of data.
import { warn } from '../../support/notices';
import { unknownName } from '../../support/spelling';
import { countOf } from '../../support/text';
import { type Grid, headingKey, lineError, positionOf } from '../csv/read';
import { isAmount, isGap } from './grid';
import { type Calendar, calendarsOf, hasShortYear, isDate, labelsOf, monthNumber } from './periods';

export interface RowLabels {
  /** The positions of the columns that the labels were made from. */
  readonly used: readonly number[];
  /** The frame's rows in order: each label, and the position of its row in the grid unless the file skips it. */
  readonly rows: readonly (readonly [label: string | number, row: number | undefined])[];
}

const TIME_HEADING = /^(|(observation)?date|(time)?period|time|obs|year|yr|quarter|qtr|month|yearquarter)$/;
const NO_LABELS = 'Give { labels: false } to keep the rows as they are.';

const cellsAt = ({ rows }: Grid, position: number): string[] => rows.map(({ fields }) => fields[position] ?? '');

function checkDistinct({ file, rows }: Grid, labels: readonly string[]): void {
  const lines = new Map<string, number>();
  labels.forEach((label, row) => {
    const first = lines.get(label);
    if (first) throw lineError(file, rows[row].line, `${label} is already on line ${first}. ${NO_LABELS}`);
    lines.set(label, rows[row].line);
  });
}

function calendarIn({ file, rows }: Grid, texts: readonly string[]): Calendar {
  const [calendar, other] = calendarsOf(texts);
  if (calendar && !other) return calendar;
  const refuse = (row: number, problem: string): Error =>
    lineError(file, rows[row].line, `"${texts[row]}" ${problem}. Write dates as 1959Q1 or 1959-01-31. ${NO_LABELS}`);
  if (other) {
    const [ours, theirs] = [labelsOf(calendar), labelsOf(other)];
    throw refuse(
      ours.findIndex((label, row) => label !== theirs[row]),
      'may have the day or the month first',
    );
  }
  const wrong = texts.findIndex((text) => !isDate(text));
  if (wrong >= 0) throw refuse(wrong, hasShortYear(texts[wrong]) ? 'does not say its century' : 'is not a date');
  const unlike = texts.findIndex((text) => calendarsOf([texts[0], text]).length === 0);
  throw refuse(Math.max(0, unlike), 'is not written like the other dates');
}

/** Rows in the order of time. A period that the file skips gets a row, unless most are skipped, as in a census. */
function inTimeOrder(grid: Grid, texts: readonly string[], used: readonly number[]): RowLabels {
  const calendar = calendarIn(grid, texts);
  const labels = labelsOf(calendar);
  checkDistinct(grid, labels);
  const rows = new Map(labels.map((label, row) => [label, row]));
  let all: readonly string[] = labels.toSorted();
  if ('counts' in calendar) {
    const sorted = calendar.counts.toSorted((a, b) => a - b);
    const length = sorted[sorted.length - 1] - sorted[0] + 1;
    if (length > labels.length && length < 2 * labels.length - 1) {
      all = labelsOf({ ...calendar, counts: Array.from({ length }, (_, step) => sorted[0] + step) });
      const skipped = all.filter((label) => !rows.has(label));
      warn(`${grid.file} skips ${countOf(skipped.length, 'period')}, first ${skipped[0]}. The frame has NaN there.`);
    }
  }
  return { used, rows: all.map((label) => [label, rows.get(label)]) };
}

/** Dates from a column of years and one of quarters or months. A year may be written only where it changes. */
function fromTwoColumns(grid: Grid): RowLabels | undefined {
  const year = positionOf(grid, 'year', { aliases: ['yr'] });
  const month = positionOf(grid, 'month');
  const part = month ?? positionOf(grid, 'quarter', { aliases: ['qtr', 'q'] });
  if (year === undefined || part === undefined) return undefined;
  const withoutDecimals = (text: string): string => text.replace(/[.,]0+$/, '');
  const parts = cellsAt(grid, part).map(withoutDecimals);
  if (!parts.some((text) => (month === undefined ? /^(q ?)?[1-4]$|^iv?$/i.test(text) : monthNumber(text))))
    return undefined;
  let current = '';
  const texts = cellsAt(grid, year).map((text, row) => {
    current = withoutDecimals(text) || current;
    const written = parts[row];
    if (month !== undefined) return `${current}M${monthNumber(written) || written}`;
    return `${current} ${/^\d+$/.test(written) ? 'Q' : ''}${written}`;
  });
  return inTimeOrder(grid, texts, [year, part]);
}

/** Whether most of a column is dates. Numbers such as 1959 are dates only under a heading that says so, or in a run. */
function holdsDates(heading: string, texts: readonly string[]): boolean {
  const sample = texts.slice(0, 50);
  const dates = sample.filter((text) => isDate(text) || hasShortYear(text));
  if (2 * dates.length <= sample.length) return false;
  if (TIME_HEADING.test(headingKey(heading)) || !dates.every(isAmount)) return true;
  return (
    texts.length > 2 &&
    texts.every((text, row) => /^(19|20)\d\d$/.test(text) && Number(text) === Number(texts[0]) + row)
  );
}

function fromText(grid: Grid, position: number): RowLabels {
  const labels = cellsAt(grid, position);
  const blank = labels.indexOf('');
  if (blank >= 0) throw lineError(grid.file, grid.rows[blank].line, `this row has no label. ${NO_LABELS}`);
  checkDistinct(grid, labels);
  return { used: [position], rows: labels.map((label, row) => [label, row]) };
}

/** The labels from the `chosen` column. With no choice, they are the dates, or else a first column of distinct names. */
export function rowLabels(grid: Grid, chosen?: string | false): RowLabels {
  const headings = grid.header.fields;
  const numbered = { used: [], rows: grid.rows.map((_, row) => [row, row] as const) };
  if (chosen === false) return numbered;
  if (chosen !== undefined) {
    const position = positionOf(grid, chosen);
    if (position === undefined) throw unknownName('column', chosen, headings);
    const texts = cellsAt(grid, position);
    return holdsDates('date', texts) ? inTimeOrder(grid, texts, [position]) : fromText(grid, position);
  }
  const paired = fromTwoColumns(grid);
  if (paired) return paired;
  const dated = [...headings.keys()].filter((at) => holdsDates(headings[at], cellsAt(grid, at)));
  // Beside a column of years, a column of full dates says more.
  const position = dated.find((at) => !cellsAt(grid, at).every(isAmount)) ?? dated[0];
  if (position !== undefined) return inTimeOrder(grid, cellsAt(grid, position), [position]);
  const first = cellsAt(grid, 0);
  const areNames = first.every((text) => !isGap(text)) && 2 * first.filter(isAmount).length < first.length;
  const areLabels = headings[0] === '' || (areNames && new Set(first).size === first.length);
  return headings.length > 1 && areLabels && first.some(Boolean) ? fromText(grid, 0) : numbered;
}

import { checkChoice } from '../../support/checks';
import { InputError } from '../../support/errors';
import { countOf } from '../../support/text';
import { formatFixed, formatShort, isRoundingNoise } from '../format';
import type { Table } from '../tables/table';
import type { Place } from './cells';
import { countVerdicts, type Result, resultRows } from './results';
import { notationOf, VERDICTS } from './verdict';

const MOST_COLUMNS = 1000;
const MOST_PLACES = 1_000_000;

/** Our value in the notation of the printed one, with one digit more. */
export function formatLike(printed: string, value: number): string {
  const { decimals, exponent } = notationOf(printed);
  const places = Math.min(decimals + 1, 20);
  return exponent === undefined && Math.abs(value) < 1e12
    ? formatFixed(value, places)
    : value.toExponential(places).replace('e+', 'e');
}

/** A statistic that is the same in every sample has an error of 0. The printed digits give its scale if it is 0 itself. */
function formatError(standardError: number, printed: string, value: number): string {
  const { decimals, exponent = 0 } = notationOf(printed);
  const scale = Math.max(Math.abs(value), 10 ** (exponent - decimals));
  return isRoundingNoise(standardError, scale) ? '0' : formatShort(standardError, 2);
}

/** Cells by row and then column, both in their printed order; a gap in the table is undefined. */
export function gridOf<Cell extends Place>(
  cells: readonly Cell[],
  transpose = false,
): { columns: string[]; rows: [label: string, cells: (Cell | undefined)[]][] } {
  const down = transpose ? 'column' : 'row';
  const across = transpose ? 'row' : 'column';
  const columns = [...new Set(cells.map((cell) => cell[across]))];
  const rows = new Map<string, Map<string, Cell>>();
  for (const cell of cells) rows.set(cell[down], (rows.get(cell[down]) ?? new Map()).set(cell[across], cell));
  if (columns.length > MOST_COLUMNS || columns.length * rows.size > MOST_PLACES) {
    throw new InputError(
      `Table ${cells[0].table} has ${rows.size} rows and ${columns.length} columns, too many to lay out. Split it.`,
    );
  }
  return { columns, rows: [...rows].map(([label, row]) => [label, columns.map((column) => row.get(column))]) };
}

function summary(results: readonly Result[]): string {
  const counts = countVerdicts(results).flatMap((count, at) => (count > 0 ? [`${VERDICTS[at]} ${count}`] : []));
  return `${countOf(results.length, 'cell')}: ${counts.join(', ')}.`;
}

/** The results of one table in the paper's layout: in each cell the printed value, ours and the verdict. */
export function comparisonTable(
  title: string,
  results: readonly Result[],
  transpose = false,
  headings?: Table['headings'],
): Table {
  const printedLabels = [...new Set(results.flatMap(({ row, column }) => [row, column]))];
  for (const label of Object.keys(headings ?? {})) checkChoice('printed label', label, printedLabels);
  const notes = [...new Set(results.map(({ note }) => note).filter(Boolean))];
  const sampled = results.some(({ standardError }) => standardError !== undefined);
  const lines = (printed: string, ours: string, error: string, verdict: string): string =>
    [printed, ours, ...(sampled ? [error] : []), verdict].join('\n');
  const cell = ({ published, computed, standardError, verdict, note }: Result): string =>
    lines(
      published,
      formatLike(published, computed),
      standardError === undefined ? '' : `(${formatError(standardError, published, computed)})`,
      note ? `${verdict} [${notes.indexOf(note) + 1}]` : verdict,
    );
  const { columns, rows } = gridOf(results, transpose);
  const key = lines('printed', 'ours', '(s.e.)', 'verdict');
  return {
    title,
    header: ['', '', ...columns],
    labelColumns: 2,
    rows: rows.map(([label, cells]) => [label, key, ...cells.map((result) => (result ? cell(result) : ''))]),
    notes: [summary(results), ...notes.map((note, index) => `[${index + 1}] ${note}`)],
    data: resultRows(results),
    headings,
  };
}

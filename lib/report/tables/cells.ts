// Rounds a table's numbers, and sets its standard errors under them.
import { formatFixed, formatNumber, isRoundingNoise } from '../format';
import type { Path } from './annotations';
import type { Contents } from './contents';
import type { Datum, Table } from './table';

const ERROR_DIGITS = 2;
const ERROR_NOTE = 'Standard errors are in brackets.';

function cellText(value: Datum, error: Datum, decimals: number | null, { digits, noise }: Contents): string {
  if (typeof value !== 'number') return value ?? '';
  const isNoise = decimals === null && value !== 0 && Math.abs(value) < noise;
  const round = (number: number, figures: number): string =>
    decimals === null ? formatNumber(number, figures) : formatFixed(number, decimals);
  const text = isNoise ? `<${noise.toExponential()}` : round(value, digits);
  if (typeof error !== 'number') return error === null ? text : `${text}\n(${error})`;
  return isNoise || isRoundingNoise(error, value) ? text : `${text}\n(${round(error, ERROR_DIGITS)})`;
}

const groupsOf = (path: Path): Path => path.slice(0, -1);
const isGrouped = (paths: readonly Path[]): boolean => paths.some((path) => path.length > 1);

/** The table of all the rows, or of those at some positions. */
export function formatContents(contents: Contents, positions = [...contents.values.keys()]): Table {
  const { settings, index, columns, rows: labels, values, errors, decimals } = contents;
  const errorsBy = new Map(errors.map(({ column, values }) => [column, values]));
  const corner = labels ? [index] : [];
  const rows = positions.map((row) => [
    ...(labels?.[row].slice(-1) ?? []),
    ...values[row].map((value, at) => cellText(value, errorsBy.get(at)?.[row] ?? null, decimals[at], contents)),
  ]);
  const names = columns.map((path) => path.join(' '));
  const data = [
    [...corner, ...names, ...errors.map(({ column }) => `${names[column]} s.e.`)],
    ...positions.map((row) => [
      ...(labels ? [labels[row].join(' ')] : []),
      ...values[row],
      ...errors.map(({ values }) => values[row]),
    ]),
  ];
  const errorColumns = errors.map(({ column }) => corner.length + column);
  const hasBrackets = rows.some((cells) => errorColumns.some((column) => cells[column].includes('\n')));
  const explained = settings.notes.some((note) => /bracket|parenthes/i.test(note));
  return {
    ...settings,
    header: [...corner, ...columns.map((path) => path[path.length - 1])],
    labelColumns: corner.length,
    rows,
    notes: hasBrackets && !explained ? [...settings.notes, ERROR_NOTE] : settings.notes,
    data,
    ...(isGrouped(columns) && { columnGroups: [...corner.map(() => []), ...columns.map(groupsOf)] }),
    ...(labels && isGrouped(labels) && { rowGroups: positions.map((row) => groupsOf(labels[row]).join(', ')) }),
    ...(errors.length > 0 && { errorColumns }),
  };
}

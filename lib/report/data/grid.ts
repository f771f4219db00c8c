// Finds the table in a file of data, whose headings are not known in advance.
import { InputError } from '../../support/errors';
import { warn } from '../../support/notices';
import { isNumber } from '../csv/numbers';
import { type Grid, gridBelow, type Header, headerCandidates, type Line, lineError, type TableText } from '../csv/read';
import { isDate } from './periods';

/** How FRED, Eurostat, R, Stata, pandas and spreadsheets write a missing value. */
const GAP = /^([-:.…?\u2010-\u2015\u2212]*|#?n[./]?[ad]\.?|\(na\)|nan|null|none|missing|<na>)$/i;

export const isGap = (text: string): boolean => GAP.test(text);

/** Whether a cell is a number, perhaps with a per cent sign. */
export const isAmount = (text: string): boolean => isNumber(text.replace(/%$/, ''));

const isDatum = (text: string): boolean => isAmount(text) || isDate(text);
const filledIn = ({ fields }: Line): string[] => fields.filter(Boolean);

/** The separator is the one that sets the most data apart. A comma loses a tie, since it may be a decimal mark. */
function atBestSeparator(candidates: readonly Header[]): Header[] {
  const splits = [...new Set(candidates.map(({ separator }) => separator))].map((separator) => {
    const lines = candidates.filter((line) => line.separator === separator);
    const cells = lines.flatMap(({ fields }) => (fields.length > 1 ? fields : []));
    // Halves of decimal numbers look like data too, but the line above them has no such split.
    const isSplit = lines.some(({ fields }) => fields.length > 1 && !fields.some(isAmount)) || separator !== ',';
    const share = lines.filter(({ fields }) => fields.length > 1).length / lines.length;
    const merit = share > 0.5 || cells.some(isDatum) ? share + (isSplit ? 1 : 0) - (separator === ',' ? 0.25 : 0) : 0;
    return { lines, merit };
  });
  return splits.sort((a, b) => b.merit - a.merit)[0]?.lines ?? [];
}

/** The header is the fullest line above the data, and the last of several such. Its first heading may be blank. */
function likeliestHeader(lines: readonly Header[]): Header {
  const width = ({ fields }: Header): number => fields.slice(1).filter(Boolean).length;
  const most = Math.max(...lines.map(width));
  const isData = (line: Header): boolean => line.fields.some(isAmount) && 2 * width(line) >= most;
  const above = lines.slice(0, Math.max(0, lines.findIndex(isData)));
  const fullest = Math.max(...above.map(width));
  // With no numbers below, or with numbers such as years for headings, the first full line is the header.
  if (2 * fullest <= most && (most > 0 || above.length === 0))
    return lines.find((line) => width(line) === most) as Header;
  const full = above.filter((line) => width(line) === fullest);
  // Of full lines that follow one another, the later ones are rows that hold no number.
  return full.findLast((line, at) => full[at - 1]?.line !== line.line - 1) as Header;
}

/** A line of words below the headings, where the rest of the table has numbers, gives their units. */
function withoutUnits(grid: Grid): Grid {
  const [first, ...rows] = grid.rows;
  if (rows.length === 0 || first.fields.some(isDatum) || !/^$|^[([]|^units?$/i.test(first.fields[0])) return grid;
  if (!first.fields.some((field, at) => !isGap(field) && isAmount(rows[0].fields[at] ?? ''))) return grid;
  warn(`Line ${first.line} of ${grid.file} was taken as units, and left out.`);
  return { ...grid, rows };
}

/** Lines at the foot that have one cell of text, such as a source, are notes. */
function withoutNotes(grid: Grid): Grid {
  const isNote = (fields: readonly string[]): boolean => !isDatum(fields[0]) && !fields.slice(1).some(Boolean);
  const end = grid.rows.findLastIndex(({ fields }) => !isNote(fields)) + 1;
  if (end === 0 || end === grid.rows.length || filledIn(grid.header).length < 2) return grid;
  const { line, fields } = grid.rows[end];
  warn(`${grid.file} was read as far as line ${line - 1}, since "${fields[0].slice(0, 40)}" looks like a note.`);
  return { ...grid, rows: grid.rows.slice(0, end) };
}

/** The headings and rows of a file of data. `headerLine` counts from 1, and is found if it is not given. */
export function dataGrid(source: TableText, headerLine?: number): Grid {
  const { file } = source;
  const lines = atBestSeparator(headerCandidates(source, headerLine));
  if (lines.length === 0) throw new InputError(`${file} is empty. It needs a line of headings, with data below it.`);
  const header = headerLine === undefined ? likeliestHeader(lines) : lines.find(({ line }) => line === headerLine);
  if (!header) throw new InputError(`${file} has no headings on line ${headerLine}.`);
  if (headerLine === undefined && filledIn(header).every(isDatum) && header.fields[0] !== '') {
    const remedy = `Add a line of headings above it, or give { header: ${header.line} } if these are the headings.`;
    throw lineError(file, header.line, `the table starts with data. ${remedy}`);
  }
  const grid = withoutNotes(withoutUnits(gridBelow(source, header)));
  if (grid.rows.length === 0) throw lineError(file, header.line, 'there are headings, but no data below them.');
  return grid;
}

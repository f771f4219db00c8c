import { flushLeft, partOf, sectionsOf, spanningRows, splitRow } from '../../report/tables/layout';
import type { Table } from '../../report/tables/table';
import { warn } from '../../support/notices';
import { fitTable, type FittedTable, pack, sum } from '../paging';
import { crossReference, latexFile } from './document';
import { labelLatex } from './label';

// Tables are set in \footnotesize. These are for the article class at 10 points, where a digit is 4.25 points wide.
const DIGITS_PER_INCH = 17;
/** In inches: the text of an A4 page with margins of an inch, that of the article class, and a journal's column. */
const PAGE_WIDTH = 6.27;
const ARTICLE_WIDTH = 4.77;
const COLUMN_WIDTH = 3;
/** The lines of a page that a caption and the rules leave. */
const PAGE_LINES = 52;
/** The height of \addlinespace, in lines. */
const SPACE = 0.55;
/** Widths are estimates. A table is split only if it is too wide by this factor, since it can shrink by as much. */
const TOLERANCE = 1.12;
/** Of the notes under a narrow table. */
const MOST_NARROW_LINES = 4;
/** LaTeX holds back only so many floats. */
const MOST_FLOATS = 8;

const line = (cells: readonly string[]): string => `${cells.join(' & ')} \\\\`;
const isSpaced = ({ rows }: Table): boolean => rows.some((row) => row.some((cell) => cell.includes('\n')));

function headerLines(table: Table): string[] {
  const spanning = spanningRows(table).flatMap((spans) => {
    const named = spans.filter(({ text }) => text);
    return [
      line(spans.map(({ text, length }) => text && `\\multicolumn{${length}}{c}{${labelLatex(text)}}`)),
      named.map(({ start, length }) => `\\cmidrule(lr){${start + 1}-${start + length}}`).join(''),
    ];
  });
  const height = splitRow(table.header).length;
  const lowered = table.header.map((heading) => '\n'.repeat(height - heading.split('\n').length) + heading);
  return [...spanning, ...splitRow(lowered).map((cells) => line(cells.map(labelLatex)))];
}

function bodyLines(table: Table): string[] {
  const spaced = isSpaced(table);
  return sectionsOf(table).flatMap(({ heading, start, rows }) => {
    const cell = (text: string, column: number): string =>
      `${heading && text && column === 0 ? '\\quad ' : ''}${labelLatex(text)}`;
    return [
      ...(start > 0 ? ['\\addlinespace'] : []),
      ...(heading ? [line([`\\multicolumn{${table.header.length}}{l}{\\itshape ${labelLatex(heading)}}`])] : []),
      ...rows.flatMap((row, at) => [
        ...(spaced && at > 0 ? ['\\addlinespace'] : []),
        ...splitRow(row).map((cells) => line(cells.map(cell))),
      ]),
    ];
  });
}

/** With a `width`, the gaps between the columns stretch to it. */
function tabular(table: Table, left: readonly boolean[], width?: string): string {
  const columns = left.map((flush) => (flush ? 'l' : 'r'));
  const stretching = `${columns[0]}@{\\hspace{2\\tabcolsep}\\extracolsep{\\fill}}${columns.slice(1).join('')}`;
  return [
    width ? `\\begin{tabular*}{${width}}{${stretching}}` : `\\begin{tabular}{${columns.join('')}}`,
    '\\toprule',
    ...headerLines(table),
    '\\midrule',
    ...bodyLines(table),
    '\\bottomrule',
    `\\end{tabular${width ? '*' : ''}}`,
  ].join('\n');
}

/**
 * A table of about `inches`, and its notes. Only LaTeX knows the width of the line, so a table that may be wider is
 * measured there. It then shrinks if the document has graphicx, and otherwise stands out into both margins.
 */
function placed(table: Table, left: readonly boolean[], inches: number): string[] {
  const width = table.width === undefined ? undefined : `${Number((25.4 * table.width).toFixed(1))}mm`;
  const grid = tabular(table, left, inches < (table.width ?? 0) ? width : undefined);
  if (!width && inches < COLUMN_WIDTH && table.notes.length === 0) return [grid];
  const shrink = (limit: string): string =>
    `\\ifdim\\wd0>${limit}\\ifdefined\\resizebox\\sbox0{\\resizebox{${limit}}{!}{\\usebox0}}\\fi\\fi`;
  // Notes are as wide as the table, unless that is too narrow to read them.
  const noteLines = table.notes.join('').length / (DIGITS_PER_INCH * inches);
  const noteWidth = inches < COLUMN_WIDTH && noteLines > MOST_NARROW_LINES && !width ? '0.6\\linewidth' : '\\wd0';
  const notes = `\\makebox[\\linewidth]{\\parbox{${noteWidth}}{\\raggedright\n${table.notes.map(labelLatex).join('\\par\n')}}}`;
  return [
    `\\sbox0{${grid}}`,
    ...(width ? [shrink(width)] : []),
    shrink('\\linewidth'),
    '\\makebox[\\linewidth]{\\usebox0}',
    ...(table.notes.length > 0 ? ['\\par\\smallskip', notes] : []),
  ];
}

/** A table fitted to the narrowest of the likely pages that holds it whole. */
function fitted(table: Table): FittedTable {
  const widest = table.width ?? PAGE_WIDTH;
  for (const inches of table.width ? [widest] : [ARTICLE_WIDTH, widest]) {
    const attempt = fitTable(table, DIGITS_PER_INCH * inches);
    if (sum(attempt.widths) <= DIGITS_PER_INCH * inches) return attempt;
  }
  const tolerated = fitTable(table, TOLERANCE * DIGITS_PER_INCH * widest);
  return tolerated.blocks.length === 1 ? tolerated : fitTable(table, DIGITS_PER_INCH * widest);
}

/** The positions of the rows on each page. */
function pagesOf(table: Table, noteWidth: number): number[][] {
  const { rows, rowGroups, notes, header, title } = table;
  const noteLines = sum(notes.map((note) => Math.ceil(note.length / noteWidth)));
  const room = PAGE_LINES - noteLines - splitRow(header).length - (1 + SPACE) * spanningRows(table).length;
  const space = isSpaced(table) ? SPACE : 0;
  const heightOf = (row: number): number =>
    splitRow(rows[row]).length + space + (rowGroups?.[row] === rowGroups?.[row - 1] ? 0 : 1 + SPACE);
  const pages = pack([...rows.keys()], heightOf, Math.max(PAGE_LINES / 2, room));
  if (table.split !== false || pages.length === 1) return pages;
  warn(`The table ${title && `"${title}" `}may not be split, and is longer than a page in LaTeX.`);
  return [pages.flat()];
}

/** The document numbers its own tables, so a paper's number moves to the end. */
function captionOf(title: string): string {
  return labelLatex(title.replace(/^(Table \d\w*)\. (.+)/, '$2 ($1 of the paper)'));
}

/**
 * A table as LaTeX floats. One that is too wide or too long for a page continues in further floats, each with the
 * header and the row labels. With a title it has a caption, and `name` makes its label.
 */
export function tableFloats(whole: Table, name?: string): string {
  const left = flushLeft(whole);
  const { table, widths, blocks } = fitted(whole);
  const digitsIn = (columns: readonly number[]): number => sum(columns.map((column) => widths[column]));
  const pages = pagesOf(table, Math.max(digitsIn(blocks[blocks.length - 1]), DIGITS_PER_INCH * 2));
  const parts = blocks.flatMap((columns) => pages.map((rows) => ({ columns, rows })));
  const title = captionOf(table.title);

  const floats = parts.map(({ columns, rows }, at) => {
    const caption =
      at === 0
        ? `\\caption{${title}}${name ? crossReference('tab', name) : ''}`
        : `\\addtocounter{table}{-1}\\caption[]{${title} (continued)}`;
    const part = { ...partOf(table, rows, [...columns]), notes: at === parts.length - 1 ? table.notes : [] };
    const sides = columns.map((column) => left[column]);
    return [
      ...(at > 0 && at % MOST_FLOATS === 0 ? ['\\clearpage'] : []),
      '\\begin{table}[htbp]',
      '\\centering',
      ...(title ? [caption, '\\smallskip'] : []),
      '\\footnotesize\\setlength{\\tabcolsep}{4pt}',
      ...placed(part, sides, digitsIn(columns) / DIGITS_PER_INCH),
      '\\end{table}',
    ].join('\n');
  });
  return floats.join('\n\n');
}

/** The .tex file of a table. */
export function tableLatex(table: Table, name?: string): string {
  return latexFile(tableFloats(table, name));
}

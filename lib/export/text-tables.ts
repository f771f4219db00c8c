// A table as Markdown and as CSV. Neither can merge cells, so a spanning header stands over its first column.
import { formatSpreadsheetCsv } from '../report/csv/write';
import { piecesOf, plainLabel } from '../report/tables/label';
import { flushLeft, sectionsOf, spanningRows, splitRow } from '../report/tables/layout';
import type { Table } from '../report/tables/table';
import { escapeMarkdown } from '../support/text';
import { formulaLatex } from './latex/label';

/** The lines of the header, with the spanning headers first. */
function headerRows(table: Table): string[][] {
  const spanning = spanningRows(table).map((spans) =>
    spans.flatMap(({ text, length }) => [text, ...Array<string>(length - 1).fill('')]),
  );
  return [...spanning, [...table.header]];
}

/** The lines of the body, whose text is written by `label` and, in the heading of a group, by `heading`. */
function bodyRows(table: Table, label: (text: string) => string, heading = label): string[][] {
  return sectionsOf(table).flatMap((section) => [
    ...(section.heading ? [table.header.map((_, column) => (column === 0 ? heading(section.heading) : ''))] : []),
    ...section.rows.flatMap(splitRow).map((cells) => cells.map(label)),
  ]);
}

function labelMarkdown(label: string): string {
  const pieces = piecesOf(label).map((piece) => {
    if ('formula' in piece) return `$${formulaLatex(piece.formula)}$`;
    const tag = piece.sign === '^' ? 'sup' : 'sub';
    return piece.sign ? `<${tag}>${escapeMarkdown(piece.text)}</${tag}>` : escapeMarkdown(piece.text);
  });
  return pieces.join('');
}

const bold = (label: string): string => label.trim() && `**${labelMarkdown(label.trim())}**`;

/** A table in GitHub's Markdown. That has one row of headings, so those under spanning headers are rows in bold. */
export function tableMarkdown(table: Table): string {
  const line = (cells: readonly string[]): string => `| ${cells.join(' | ')} |`;
  const [top, ...lower] = headerRows(table);
  const grid = [
    top.map(labelMarkdown),
    flushLeft(table).map((left) => (left ? ':--' : '--:')),
    ...lower.map((cells) => cells.map(bold)),
    ...bodyRows(table, labelMarkdown, bold),
  ];
  const blocks = [bold(table.title), grid.map(line).join('\n'), ...table.notes.map(labelMarkdown)];
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}

/** A table's data, or the table as it is shown if it asks for that. */
export function tableCsv(table: Table): string {
  if (table.csv !== 'shown') return formatSpreadsheetCsv(table.data);
  const alone = (text: string): string[] => table.header.map((_, column) => (column === 0 ? plainLabel(text) : ''));
  // A spreadsheet reads (0.04) as a negative number.
  const cell = (text: string): string => plainLabel(text).replace(/^\(([\d.e-]+)\)$/, '[$1]');
  return formatSpreadsheetCsv([
    ...(table.title ? [alone(table.title)] : []),
    ...headerRows(table).map((cells) => cells.map(plainLabel)),
    ...bodyRows(table, cell),
    ...table.notes.map(alone),
  ]);
}

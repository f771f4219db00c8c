// A table as a terminal and a notebook show it.
import { display, type OutputTags } from '../display';
import { type Verdict, VERDICT_LINE } from '../scoring/verdict';
import { gridHtml, labelHtml, type Role } from './html';
import { plainLabel } from './label';
import { abridged, flushLeft, sectionsOf, spanningRows, splitRow } from './layout';
import type { Table } from './table';

const GAP = '  ';

/** In a terminal an accent takes no place of its own, and an East Asian character takes two. */
function lengthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  return [...text.replace(/\p{M}/gu, '').replace(/[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}]/gu, '..')].length;
}

const spaces = (count: number): string => ' '.repeat(Math.max(0, count));

/** A table in aligned columns, for a terminal. */
export function tableText(table: Table): string {
  const left = flushLeft(table);
  const linesOf = (row: readonly string[]): string[][] => splitRow(row.map(plainLabel));
  const header = linesOf(table.header);
  const sections = sectionsOf(table).map(({ heading, rows }) => ({
    heading: plainLabel(heading),
    lines: rows.flatMap(linesOf).map(([first, ...rest]) => [heading ? GAP + first : first, ...rest]),
  }));
  const all = [...header, ...sections.flatMap(({ lines }) => lines)];
  const widths = left.map((_, column) => all.reduce((most, line) => Math.max(most, lengthOf(line[column])), 0));
  const widthOf = (start: number, length: number): number =>
    widths.slice(start, start + length).reduce((sum, width) => sum + GAP.length + width, -GAP.length);

  const spanning = spanningRows(table).map((spans) => spans.map((span) => ({ ...span, text: plainLabel(span.text) })));
  for (const { text, start, length } of spanning.flat().reverse())
    widths[start] += Math.max(0, lengthOf(text) - widthOf(start, length));
  const spanLines = spanning.flatMap((spans) => {
    const cells = spans.map(({ text, start, length }) => {
      const width = widthOf(start, length);
      const spare = width - lengthOf(text);
      return [spaces(Math.floor(spare / 2)) + text + spaces(Math.ceil(spare / 2)), (text ? '-' : ' ').repeat(width)];
    });
    return [0, 1].map((line) => cells.map((cell) => cell[line]).join(GAP));
  });

  const pad = (cell: string, column: number): string => {
    const padding = spaces(widths[column] - lengthOf(cell));
    return left[column] ? cell + padding : padding + cell;
  };
  const aligned = (line: readonly string[]): string => line.map(pad).join(GAP);
  const body = sections.flatMap(({ heading, lines }) => [heading, ...lines.map(aligned)]);
  return [plainLabel(table.title), ...spanLines, ...header.map(aligned), ...body, ...table.notes.map(plainLabel)]
    .map((line) => line.replace(/\p{Cc}/gu, ' ').trimEnd())
    .filter(Boolean)
    .join('\n');
}

/** Text and background, so that a verdict reads in a light theme and in a dark one. */
const VERDICT_COLOURS: Readonly<Record<Verdict, readonly [string, string]>> = {
  matches: ['#116b43', '#e1f4e9'],
  'within-noise': ['#0a5c8f', '#e2f0fa'],
  close: ['#7d5700', '#fdf3d4'],
  explained: ['#6340a0', '#efe9fa'],
  differs: ['#b0301a', '#fdeae5'],
};

/** GitHub strips styles and heeds `align`. Jupyter sets every cell flush right, and yields only to a `style`. */
function notebookAttributes(role: Role, left: boolean): string {
  if (role === 'span') return 'align="center" style="text-align:center;border-bottom:1px solid"';
  const extra = role === 'group' ? ';font-style:italic' : role === 'grouped-label' ? ';padding-left:1.5em' : '';
  return left ? `align="left" style="text-align:left${extra}"` : 'align="right"';
}

function notebookContent(text: string): string {
  const lines = text.split('\n').map((line) => {
    const colours = VERDICT_COLOURS[VERDICT_LINE.exec(line)?.[1] as Verdict];
    return colours
      ? `<span style="color:${colours[0]};background-color:${colours[1]}">${line}</span>`
      : labelHtml(line);
  });
  return lines.join('<br>');
}

/** A table in HTML that needs no style sheet. */
export function tableHtml(table: Table): string {
  return [
    ...(table.title ? [`<p><b>${labelHtml(table.title)}</b></p>`] : []),
    gridHtml(table, { attributes: notebookAttributes, content: notebookContent }),
    ...(table.notes.length > 0 ? [`<p>${table.notes.map(labelHtml).join('<br>')}</p>`] : []),
  ].join('\n');
}

/** Shows a table in the notebook, a long one in part, and keeps it in the output for `export`. */
export function displayTable(table: Table, tags: OutputTags = {}): void {
  const shown = abridged(table);
  display({ 'text/html': tableHtml(shown), 'text/plain': tableText(shown) }, { ...tags, table: JSON.stringify(table) });
}

// A table that Word can edit, ruled as in a journal.
import { flushLeft, partOf, sectionsOf, spanningRows, splitRow } from '../../report/tables/layout';
import type { Table } from '../../report/tables/table';
import { fitTable, sum } from '../paging';
import { type ParagraphLook, paragraphXml, PER_INCH, ruleXml, TABLE_TEXT_SIZE, TEXT_WIDTH } from './document';

/** The width of a digit for each half point of type. It is a little more than in Arial, for the error of an estimate. */
const DIGIT = 6;
/** In half points: the least type that spares a table from being split, and the least for one that may not be split. */
const SMALL_TYPE = 15;
const SMALLEST_TYPE = 6;
/** Columns are this much wider than they must be, if the page has room. */
const SLACK = 1.35;
/** A table of no more lines stays on one page. */
const PAGE_LINES = 55;

/** Each line of a cell is a row of Word's, and those of one cell share a page. */
function gridXml(table: Table, left: readonly boolean[], widths: readonly number[], type: number): string {
  const size = type === TABLE_TEXT_SIZE ? undefined : type;
  const cell = (label: string, start: number, length: number, look: Partial<ParagraphLook>, border = ''): string => {
    const width = `<w:tcW w:w="${sum(widths.slice(start, start + length))}" w:type="dxa"/>`;
    const span = length > 1 ? `<w:gridSpan w:val="${length}"/>` : '';
    const borders = border && `<w:tcBorders>${border}</w:tcBorders>`;
    const lowered = border.includes('bottom') ? '<w:vAlign w:val="bottom"/>' : '';
    const align = left[start] ? 'left' : 'right';
    const text = paragraphXml(label, { style: 'TableText', size, keepNext: true, align, ...look });
    return `<w:tc><w:tcPr>${width}${span}${borders}${lowered}</w:tcPr>${text}</w:tc>`;
  };
  const row = (cells: readonly string[], isHeader = false): string =>
    `<w:tr><w:trPr><w:cantSplit/>${isHeader ? '<w:tblHeader/>' : ''}</w:trPr>${cells.join('')}</w:tr>`;

  const header = [
    ...spanningRows(table).map((spans) =>
      spans.map(({ text, start, length }) => cell(text, start, length, { align: 'center', ruled: text !== '' })),
    ),
    table.header.map((heading, column) => cell(heading, column, 1, {}, ruleXml('bottom', 4))),
  ];
  const lineCount = sum(table.rows.map((cells) => splitRow(cells).length));
  const staysWhole = lineCount <= PAGE_LINES || table.split === false;
  const isCrowded = !table.errorColumns && lineCount > table.rows.length;
  const body = sectionsOf(table).flatMap(({ heading, start, rows }) => [
    ...(heading ? [row([cell(heading, 0, widths.length, { italic: true })])] : []),
    ...rows.flatMap((cells, at) =>
      splitRow(cells).map((texts, line, lines) => {
        const isLast = start + at + 1 === table.rows.length;
        const keepNext = line + 1 < lines.length || (isLast ? table.notes.length > 0 : staysWhole);
        const border = isCrowded && at > 0 && line === 0 ? ruleXml('top', 4, 'CCCCCC') : '';
        const written = texts.map((text, column) => {
          const signed = left[column] ? text : text.replace(/(?<=^|\de|\()-(?=\.?\d)/g, '−');
          const indent = heading && column === 0 ? { left: 2 * DIGIT * type } : undefined;
          return cell(signed, column, 1, { keepNext, indent }, border);
        });
        return row(written);
      }),
    ),
  ]);
  const margins = ['left', 'right'].map((side) => `<w:${side} w:w="${4 * type}" w:type="dxa"/>`);
  return (
    `<w:tbl><w:tblPr><w:tblW w:w="${sum(widths)}" w:type="dxa"/>` +
    `<w:tblBorders>${ruleXml('top', 8)}${ruleXml('bottom', 8)}</w:tblBorders>` +
    `<w:tblLayout w:type="fixed"/><w:tblCellMar>${margins.join('')}</w:tblCellMar></w:tblPr>` +
    `<w:tblGrid>${widths.map((width) => `<w:gridCol w:w="${width}"/>`).join('')}</w:tblGrid>` +
    `${header.map((cells) => row(cells, true)).join('')}${body.join('')}</w:tbl>`
  );
}

/** A table under its caption. One that is too wide even in smaller type continues below, with its labels again. */
export function tableXml(whole: Table): string {
  const room = whole.width === undefined ? TEXT_WIDTH : Math.round(PER_INCH * whole.width);
  const usual = fitTable(whole, room / (DIGIT * TABLE_TEXT_SIZE));
  const fitted = usual.blocks.length > 1 ? fitTable(whole, room / (DIGIT * SMALL_TYPE)) : usual;
  const digitsIn = (columns: readonly number[]): number => sum(columns.map((column) => fitted.widths[column]));
  const largest = Math.floor(room / (DIGIT * Math.max(...fitted.blocks.map(digitsIn))));
  const type = Math.max(whole.split === false ? SMALLEST_TYPE : SMALL_TYPE, Math.min(TABLE_TEXT_SIZE, largest));
  // Word breaks a long cell itself. Where cells have lines already, those must stay level with each other.
  const rows = whole.rows.map((row, at) => (splitRow(row).length > 1 ? fitted.table.rows[at] : row));
  const left = flushLeft(whole);
  const widthOf = (columns: readonly number[]): number =>
    whole.width === undefined ? Math.min(room, SLACK * DIGIT * type * digitsIn(columns)) : room;

  const blocks = fitted.blocks.map((columns, block) => {
    const title = block === 0 ? whole.title : `${whole.title} (continued)`.trim();
    const caption = paragraphXml(title, { style: 'Caption', keepNext: true });
    const widths = columns.map((column) => Math.floor((widthOf(columns) * fitted.widths[column]) / digitsIn(columns)));
    const part = partOf({ ...whole, rows }, [...rows.keys()], [...columns]);
    const sides = columns.map((column) => left[column]);
    return caption + (columns.length > 0 ? gridXml(part, sides, widths, type) : '');
  });
  const noteWidth = Math.max(widthOf(fitted.blocks[blocks.length - 1]), room / 2);
  const indent = { right: Math.max(0, Math.round(TEXT_WIDTH - noteWidth)) };
  return [...blocks, ...whole.notes.map((note) => paragraphXml(note, { style: 'TableNote', indent }))].join('');
}

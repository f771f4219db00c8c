// Sheets of cells as the XML of an .xlsx (ECMA-376, part 1, section 18).
import type { Run } from '../../report/tables/label';
import { escapeXml, officeFile, partId, SCHEMAS } from './package';

/** How a cell looks. */
export interface Look {
  /** Excel's notation for a number, such as `0.00`. */
  readonly format?: string;
  readonly align?: 'left' | 'center' | 'right';
  readonly bold?: boolean;
  /** It has a rule under it. */
  readonly ruled?: boolean;
  readonly indented?: boolean;
}

/** A number or text. Text is never run as a formula, whatever it starts with. */
export interface Cell extends Look {
  readonly value: number | readonly Run[];
  /** How many columns it covers. The row has a place for each of them. */
  readonly span?: number;
}

export type Row = readonly (Cell | null)[];

export interface Sheet {
  readonly name: string;
  readonly rows: readonly Row[];
  /** Of each column, in characters. */
  readonly widths: readonly number[];
  /** How many rows stay in view while it scrolls. */
  readonly frozen: number;
}

const MAIN = `xmlns="${SCHEMAS}/spreadsheetml/2006/main"`;
/** Excel's own limit. */
const LONGEST_TEXT = 32_767;
/** Excel keeps the lower numbers for its own formats. */
const FIRST_FORMAT = 164;

function addressOf(row: number, column: number): string {
  let letters = '';
  for (let rest = column; rest >= 0; rest = Math.floor(rest / 26) - 1)
    letters = String.fromCharCode(65 + (rest % 26)) + letters;
  return `${letters}${row + 1}`;
}

function textXml({ value, bold: isBold }: Cell & { value: readonly Run[] }): string {
  // Excel reads _x0041_ as the letter A, unless its underscore is itself written in that way.
  const element = (text: string): string =>
    `<t xml:space="preserve">${escapeXml(text.slice(0, LONGEST_TEXT)).replace(/_(?=x[\dA-Fa-f]{4}_)/g, '_x005F_')}</t>`;
  if (value.every(({ sign, italic, bold }) => !sign && !italic && !bold))
    return element(value.map(({ text }) => text).join(''));
  const runs = value.map(({ text, sign, italic, bold }) => {
    const script = sign ? `<vertAlign val="${sign === '_' ? 'sub' : 'super'}script"/>` : '';
    const font = `<rFont val="Calibri"/>${bold || isBold ? '<b/>' : ''}${italic ? '<i/>' : ''}<sz val="11"/>${script}`;
    return `<r><rPr>${font}</rPr>${element(text)}</r>`;
  });
  return runs.join('');
}

function sheetXml({ rows, widths, frozen }: Sheet, styleOf: (look: Look) => number): string {
  const merges: string[] = [];
  const cellXml = (cell: Cell, row: number, column: number): string => {
    const { value, span = 1 } = cell;
    const start = `<c r="${addressOf(row, column)}" s="${styleOf(cell)}"`;
    if (span > 1) merges.push(`<mergeCell ref="${addressOf(row, column)}:${addressOf(row, column + span - 1)}"/>`);
    if (typeof value === 'number') return `${start}><v>${value}</v></c>`;
    return value.length === 0 ? `${start}/>` : `${start} t="inlineStr"><is>${textXml({ ...cell, value })}</is></c>`;
  };
  const data = rows.map(
    (cells, row) =>
      `<row r="${row + 1}">${cells.map((cell, column) => (cell ? cellXml(cell, row, column) : '')).join('')}</row>`,
  );
  const pane = `<pane ySplit="${frozen}" topLeftCell="${addressOf(frozen, 0)}" activePane="bottomLeft" state="frozen"/>`;
  const columns = widths.map((width, at) => `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`);
  return (
    `<worksheet ${MAIN}><dimension ref="A1:${addressOf(rows.length - 1, Math.max(0, widths.length - 1))}"/>` +
    `<sheetViews><sheetView workbookViewId="0">${pane}</sheetView></sheetViews>` +
    `${listXml('cols', columns, false)}<sheetData>${data.join('')}</sheetData>${listXml('mergeCells', merges)}</worksheet>`
  );
}

/** Excel refuses a list with nothing in it. */
function listXml(tag: string, items: readonly string[], counted = true): string {
  return items.length === 0 ? '' : `<${tag}${counted ? ` count="${items.length}"` : ''}>${items.join('')}</${tag}>`;
}

function stylesXml(looks: readonly Look[]): string {
  const formats = [...new Set(looks.flatMap(({ format }) => format ?? []))];
  const style = ({ format, align, bold, ruled, indented }: Look): string =>
    `<xf numFmtId="${format ? FIRST_FORMAT + formats.indexOf(format) : 0}" fontId="${bold ? 1 : 0}" fillId="0" ` +
    `borderId="${ruled ? 1 : 0}" xfId="0" applyNumberFormat="1" applyFont="1" applyBorder="1" applyAlignment="1">` +
    `<alignment horizontal="${align ?? (indented ? 'left' : 'general')}" indent="${indented ? 1 : 0}"/></xf>`;
  const notation = (format: string, at: number): string =>
    `<numFmt numFmtId="${FIRST_FORMAT + at}" formatCode="${escapeXml(format)}"/>`;
  const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const fill = (pattern: string): string => `<fill><patternFill patternType="${pattern}"/></fill>`;
  const border = (bottom: string): string => `<border><left/><right/><top/>${bottom}<diagonal/></border>`;
  const lists = [
    listXml('numFmts', formats.map(notation)),
    listXml('fonts', ['', '<b/>'].map(font)),
    listXml('fills', ['none', 'gray125'].map(fill)),
    listXml('borders', ['<bottom/>', '<bottom style="thin"><color auto="1"/></bottom>'].map(border)),
    listXml('cellStyleXfs', ['<xf numFmtId="0" fontId="0" fillId="0" borderId="0"/>']),
    listXml('cellXfs', looks.map(style)),
    listXml('cellStyles', ['<cellStyle name="Normal" xfId="0" builtinId="0"/>']),
  ];
  return `<styleSheet ${MAIN}>${lists.join('')}</styleSheet>`;
}

/** The bytes of an .xlsx. */
export function workbookFile(sheets: readonly Sheet[]): Uint8Array {
  const styles = new Map<string, number>([['{}', 0]]);
  const styleOf = ({ format, align, bold, ruled, indented }: Look): number => {
    const key = JSON.stringify({ format, align, bold, ruled, indented });
    if (!styles.has(key)) styles.set(key, styles.size);
    return styles.get(key) as number;
  };
  const parts = sheets.map((sheet, at) => ({
    path: `worksheets/sheet${at + 1}.xml`,
    role: 'worksheet',
    content: sheetXml(sheet, styleOf),
  }));
  const looks = [...styles.keys()].map((key) => JSON.parse(key) as Look);
  const list = sheets.map(
    ({ name }, at) => `<sheet name="${escapeXml(name)}" sheetId="${at + 1}" r:id="${partId(at)}"/>`,
  );
  const workbook =
    `<workbook ${MAIN} xmlns:r="${SCHEMAS}/officeDocument/2006/relationships">` +
    `<bookViews><workbookView/></bookViews>${listXml('sheets', list, false)}</workbook>`;
  return officeFile('excel', workbook, [...parts, { path: 'styles.xml', role: 'styles', content: stylesXml(looks) }]);
}

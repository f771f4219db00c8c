import { mapValues } from '../report/frames';
import { type Cell, type MimeBundle, type Notebook, type Output, isRecord } from './notebook';

/** The places where Python's `splitlines` ends a line. */
// eslint-disable-next-line no-control-regex
const AFTER_LINE_END = /(?<=[\n\v\f\x1c-\x1e\x85\u2028\u2029]|\r(?!\n))/;

function splitLines(text: string): string[] {
  return text === '' ? [] : text.split(AFTER_LINE_END);
}

function storedBundle(bundle: MimeBundle): object {
  const isSplit = (type: string): boolean => /^(text\/.*|image\/svg\+xml|application\/javascript)$/.test(type);
  return mapValues(bundle, (value, type) => (typeof value === 'string' && isSplit(type) ? splitLines(value) : value));
}

function storedOutput(output: Output): object {
  if (output.output_type === 'stream') return { ...output, text: splitLines(output.text) };
  return 'data' in output ? { ...output, data: storedBundle(output.data) } : output;
}

function storedCell(cell: Cell): object {
  return {
    ...cell,
    source: splitLines(cell.source),
    outputs: cell.outputs?.map(storedOutput),
    attachments: cell.attachments && mapValues(cell.attachments, storedBundle),
  };
}

/** Python writes a small number with an exponent of at least two digits. */
function formatNumber(value: number): string {
  if (value === 0 || !(Math.abs(value) < 1e-4)) return JSON.stringify(value);
  return value.toExponential().replace(/e-(\d)$/, 'e-0$1');
}

/** JSON with sorted keys and an indent of one space. `JSON.stringify` would put keys such as "10" first. */
function formatJson(value: unknown, indent: string): string {
  const inner = `${indent} `;
  const block = (open: string, items: string[], close: string): string =>
    items.length === 0 ? open + close : `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
  if (Array.isArray(value)) {
    const items = value.map((item) => formatJson(item, inner));
    return block('[', items, ']');
  }
  if (isRecord(value)) {
    const keys = Object.keys(value).filter((key) => value[key] !== undefined);
    const items = keys.sort().map((key) => `${JSON.stringify(key)}: ${formatJson(value[key], inner)}`);
    return block('{', items, '}');
  }
  return typeof value === 'number' ? formatNumber(value) : JSON.stringify(value ?? null);
}

/** The text of an .ipynb file, byte for byte as Jupyter saves it, so that opening and saving changes nothing. */
export function formatNotebook(notebook: Notebook): string {
  return `${formatJson({ ...notebook, cells: notebook.cells.map(storedCell) }, '')}\n`;
}

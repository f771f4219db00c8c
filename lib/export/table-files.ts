// The files that a table or a model becomes. The live pages use this too, so it needs nothing of Node.
import { Model } from '../model/model';
import { escapeHtml } from '../report/escape';
import type { FrameLike } from '../report/frames';
import { tableHtml, tableText } from '../report/tables/formats';
import { plainLabel } from '../report/tables/label';
import { frameTable, type Table, TABLE_OPTIONS, type TableOptions } from '../report/tables/table';
import { checkChoice, checkOptions } from '../support/checks';
import { InputError } from '../support/errors';
import type { Files } from './folder';
import { stemOf, tableFiles } from './formats';
import { MODEL_PARTS, modelLatex, parameterTable } from './latex/model';
import { excelFile } from './office/excel';
import { tableWordFile } from './office/word';

const TABLE_STYLE =
  'body { font-family: sans-serif } table { border-collapse: collapse; border-block: 2px solid } ' +
  'thead { border-bottom: 1px solid } th, td { padding: 0.2em 0.6em; vertical-align: top; font-weight: normal }';

function tablePage(table: Table, stem: string): string {
  const head = `<meta charset="utf-8">\n<title>${escapeHtml(plainLabel(table.title) || stem)}</title>`;
  return `<!doctype html>\n${head}\n<style>${TABLE_STYLE}</style>\n${tableHtml(table)}\n`;
}

/** The formats that are written alone, by their endings. */
const WRITERS = new Map<string, (table: Table, stem: string) => string | Uint8Array>([
  ['docx', (table) => tableWordFile(table)],
  ['xlsx', (table, stem) => excelFile([{ stem, table }])],
  ['html', tablePage],
  ['txt', (table) => `${tableText(table)}\n`],
]);

/** The files that `exportTable` writes, by their names. */
export function frameFiles(source: FrameLike | Model, path: string, options: TableOptions): Files {
  checkOptions(options, TABLE_OPTIONS);
  const name = stemOf(path);
  const table = source instanceof Model ? parameterTable(source, options) : frameTable(source, options);
  const [, stem, ending = ''] = /^(.+)\.(\w+)$/.exec(name) ?? [];
  const write = WRITERS.get(ending.toLowerCase());
  return write ? [[name, write(table, stem)]] : tableFiles(name, table);
}

/**
 * What `exportModel` writes.
 * @example const options: ModelExportOptions = { parts: ['equations'] };
 */
export interface ModelExportOptions {
  /** In their order: the equations and the parameters unless given. */
  readonly parts?: readonly ('equations' | 'parameters' | 'steady-state')[];
}

/** The file that `exportModel` writes, by its name. */
export function modelFiles(model: Model, path: string, options: ModelExportOptions): Files {
  if (!(model instanceof Model)) throw new InputError('exportModel takes a model, and then a path.');
  checkOptions(options, ['parts']);
  const parts = [options.parts ?? ['equations', 'parameters']]
    .flat()
    .map((part) => checkChoice('part', part, MODEL_PARTS));
  if (parts.length === 0) throw new InputError(`Name at least one part: ${MODEL_PARTS.join(', ')}.`);
  const stem = stemOf(path);
  if (WRITERS.has(stem.split('.').slice(1).pop() ?? ''))
    throw new InputError(
      'exportModel writes LaTeX. For the parameters in another format, give the model to exportTable.',
    );
  return [[`${stem}.tex`, modelLatex(model, stem, parts)]];
}

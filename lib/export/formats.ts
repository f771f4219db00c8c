// The files that a figure or a table becomes. The live pages use this too, so it needs nothing of Node.
import { basename } from 'pathe';
import { drawingCsv } from '../report/figures/csv';
import type { Drawing } from '../report/figures/drawing';
import type { Table } from '../report/tables/table';
import { InputError } from '../support/errors';
import { warn } from '../support/notices';
import type { Files } from './folder';
import { tableLatex } from './latex/table';
import type { Rendering } from './pictures/render';
import { tableCsv, tableMarkdown } from './text-tables';

const named = (stem: string, contents: Readonly<Record<string, string | Uint8Array>>): Files =>
  Object.entries(contents).map(([extension, content]) => [`${stem}.${extension}`, content]);

/** A figure as SVG, PNG and PDF, and its data as CSV. */
export function figureFiles(stem: string, drawing: Drawing, { svg, png, pdf }: Rendering): Files {
  return named(stem, { svg: svg(), png: png(), pdf: pdf(), csv: drawingCsv(drawing) });
}

/** A table as LaTeX, Markdown and CSV. */
export function tableFiles(stem: string, table: Table): Files {
  return named(stem, { tex: tableLatex(table, stem), md: tableMarkdown(table), csv: tableCsv(table) });
}

/** The name at the end of a path that a user gave, without an extension of ours. */
export function stemOf(path: string): string {
  const stem = typeof path === 'string' && !/[/\\]$/.test(path) ? basename(path) : '';
  if (/^\.*$/.test(stem))
    throw new InputError(`Give a path that ends in a name, such as "out/moments", not "${path}".`);
  return stem.replace(/\.(svg|png|pdf|csv|tex|md)$/i, '');
}

/** Endings that ask for a format. Any other, as in v1.2, is part of the name. */
const FORMATS = /\.(svg|png|pdf|eps|jpe?g|tiff?|gif|emf|tex|md|csv|tsv|txt|html?|rtf|docx?|xlsx?|pptx?|od[tsp])$/i;

/** Warns if a path ends in a format that none of the files written for it has. */
export function warnOfEnding(path: string, files: Files): void {
  const [ending] = FORMATS.exec(path) ?? [];
  const names = files.map(([name]) => name);
  if (ending && !names.some((name) => name.toLowerCase().endsWith(ending.toLowerCase())))
    warn(`This cannot be written as ${ending}, so the files are ${names.join(', ')}.`);
}

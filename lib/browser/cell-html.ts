// A cell as HTML, both when a page is built and when the reader changes it. Nothing in a notebook becomes live HTML.
import { markdownHtml } from '../export/html/markdown';
import { bundleHtml, pictureUrl, printedHtml } from '../export/html/output';
import { tableFigure } from '../export/html/table';
import { writtenHtml } from '../export/html/written';
import { type Cell, isRecord, type Output } from '../jupyter/notebook';
import type { OutputTags } from '../report/display';
import { escapeHtml } from '../report/escape';
import { abridged } from '../report/tables/layout';
import { messageOf } from '../support/errors';
import { countOf } from '../support/text';
import { roleOf } from './parts';

const SHOWN_CHARACTERS = 200_000;

/** What the kit has noted of an output. */
export function tagsOf(output: Output): OutputTags {
  const tags = 'data' in output && isRecord(output.metadata) ? output.metadata['dsge-kit'] : undefined;
  return isRecord(tags) ? tags : {};
}

/** The address of a notebook's page. */
export const pageAddress = (name: string): string => `${encodeURIComponent(name)}.html`;

const cut = (text: string): string =>
  text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS)}\n… (the rest is in the saved notebook)` : text;

function contentOf(output: Output): string {
  if (output.output_type === 'error') return printedHtml(cut(output.traceback.join('\n')), 'error');
  if (output.output_type === 'stream')
    return printedHtml(cut(output.text), output.name === 'stderr' ? 'warning' : 'printed');
  const { table, figure, calibrationChanged } = tagsOf(output);
  const text = String(output.data['text/plain'] ?? '');
  if (table) return tableFigure(abridged(JSON.parse(table)));
  if (calibrationChanged) return printedHtml(text, 'warning');
  if (!figure) return bundleHtml(output.data);
  const picture = pictureUrl(output.data);
  const size = output.metadata['image/png'];
  const width = isRecord(size) ? ` width="${Number(size.width)}" height="${Number(size.height)}"` : '';
  return `<figure class="plot">${picture ? `<img src="${picture}" alt="${escapeHtml(text)}"${width}>` : ''}</figure>`;
}

/** One damaged part of a notebook must not hide the rest. */
function orNotice(render: () => string): string {
  try {
    return render();
  } catch (error) {
    return printedHtml(`This cannot be shown: ${messageOf(error)}`, 'warning');
  }
}

export function outputHtml(output: Output): string {
  return `<div class="output">${orNotice(() => contentOf(output))}</div>`;
}

/** A cell's text. A link to one of the `neighbours` leads to that notebook's page. */
export function proseHtml(cell: Cell, neighbours: readonly string[] = []): string {
  const { cell_type, source, attachments = {} } = cell;
  if (cell_type === 'raw') return printedHtml(source);
  const picture = (address: string): string | undefined => {
    const name = Object.keys(attachments).find((known) => encodeURI(`attachment:${known}`) === address);
    return name && pictureUrl(attachments[name]);
  };
  const link = (address: string): string | undefined => {
    const [, file, section] = /^(?:\.\.?\/)?(?:guides\/)?([^#]*)(.*)$/.exec(address) ?? [];
    const name = neighbours.find((known) =>
      [encodeURI, encodeURIComponent].some((encode) => encode(`${known}.ipynb`) === file),
    );
    return file === '' ? section : name && pageAddress(name) + section;
  };
  return orNotice(() => (roleOf(cell) === 'answer' ? writtenHtml : markdownHtml)(source, { picture, link }));
}

function labelHtml(cell: Cell): string {
  const role = roleOf(cell);
  if (!role) return '';
  const { grade, points } = cell.metadata.nbgrader as Record<string, unknown>;
  const worth = grade && typeof points === 'number' ? ` · ${countOf(points, 'point')}` : '';
  return `<p class="label">${role === 'answer' ? 'Your answer' : 'Check'}${worth}</p>`;
}

export function cellHtml(cell: Cell, neighbours?: readonly string[]): string {
  const content =
    cell.cell_type === 'code'
      ? `<div class="source"><pre>\n${escapeHtml(cell.source)}\n</pre></div>
<div class="outputs">${(cell.outputs ?? []).map(outputHtml).join('')}</div>`
      : `<div class="source" hidden></div><div class="prose">${proseHtml(cell, neighbours)}</div>`;
  return `<div class="cell ${cell.cell_type} ${roleOf(cell) ?? ''}">${labelHtml(cell)}${content}</div>`;
}

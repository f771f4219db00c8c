import { escapeHtml } from '../../report/escape';
import { VERDICT_LINE } from '../../report/scoring/verdict';
import { gridHtml, labelHtml, type Role } from '../../report/tables/html';
import { piecesOf } from '../../report/tables/label';
import type { Table } from '../../report/tables/table';
import { formulaLatex } from '../latex/label';

/** A label for a page of `htmlPage`, where KaTeX sets its mathematics. */
export function typesetLabel(label: string): string {
  const pieces = piecesOf(label).map((piece) => {
    if (!('formula' in piece)) return labelHtml(piece.source);
    const katex = require('katex') as typeof import('katex');
    try {
      return katex.renderToString(formulaLatex(piece.formula), { strict: 'ignore' });
    } catch {
      // KaTeX lacks some of LaTeX's ways to write a letter of another alphabet.
      return labelHtml(piece.source);
    }
  });
  return pieces.join('');
}

/** Text as HTML, in which a line that is a verdict has that verdict's colour. */
export function verdictHtml(text: string): string {
  const lineHtml = (line: string): string =>
    VERDICT_LINE.test(line) ? line.replace(VERDICT_LINE, '<span class="verdict $1">$&</span>') : typesetLabel(line);
  return text.split('\n').map(lineHtml).join('<br>');
}

function attributes(role: Role, left: boolean): string {
  const side = `align="${left ? 'left' : 'right'}"`;
  return {
    span: 'scope="col" class="span"',
    heading: `scope="col" ${side}`,
    group: 'class="group"',
    label: 'scope="row"',
    'grouped-label': 'scope="row" class="grouped"',
    key: 'class="key"',
    value: side,
  }[role];
}

/** A table for a page of `htmlPage`, with a caption, its notes and coloured verdicts. `links` are by row label. */
export function tableFigure(table: Table, links: ReadonlyMap<string, string> = new Map()): string {
  const { title, notes } = table;
  const content = (text: string, role: Role): string => {
    const link = role === 'label' && links.get(text);
    return link ? `<a href="${escapeHtml(link)}">${verdictHtml(text)}</a>` : verdictHtml(text);
  };
  return [
    `<figure class="table">${title ? `<figcaption>${typesetLabel(title)}</figcaption>` : ''}`,
    gridHtml(table, { attributes, content }),
    ...(notes.length > 0 ? [`<p class="table-notes">${notes.map(typesetLabel).join('<br>')}</p>`] : []),
    '</figure>',
  ].join('\n');
}

import { escapeHtml } from '../escape';
import { labelRuns } from './label';
import { flushLeft, sectionsOf, spanningRows } from './layout';
import type { Table } from './table';

/** A label in HTML that needs no style sheet and no script. */
export function labelHtml(label: string): string {
  const runs = labelRuns(label).map(({ text, sign, italic, bold }) => {
    const tags = [italic && 'i', bold && 'b', sign && (sign === '_' ? 'sub' : 'sup')].filter(Boolean);
    // Jupyter typesets whatever stands between two dollar signs, unless an element parts them.
    const escaped = escapeHtml(text).replace(/\$|\\(?=[([]|begin)/g, '<span>$&</span>');
    return tags.reduce<string>((html, tag) => `<${tag}>${html}</${tag}>`, escaped);
  });
  return runs.join('').replaceAll('\n', '<br>');
}

/** What a cell is: a spanning header, a column's heading, a group's heading, a row's label, a further label or a value. */
export type Role = 'span' | 'heading' | 'group' | 'label' | 'grouped-label' | 'key' | 'value';

/** How the cells of a table are written: for a notebook, or for a page with a style sheet. */
export interface HtmlStyle {
  readonly attributes: (role: Role, left: boolean) => string;
  readonly content: (text: string, role: Role) => string;
}

/** A table's `table` element. */
export function gridHtml(table: Table, { attributes, content }: HtmlStyle): string {
  const left = flushLeft(table);
  const cell = (role: Role, text: string, column: number, length = 1): string => {
    const tag = role === 'key' || role === 'value' ? 'td' : 'th';
    const span = length > 1 ? ` colspan="${length}"` : '';
    return `<${tag}${span} ${attributes(role, left[column])}>${content(text, role)}</${tag}>`;
  };
  const row = (cells: readonly string[]): string => `<tr>${cells.join('')}</tr>`;
  const spanning = spanningRows(table).map((spans) =>
    row(spans.map(({ text, start, length }) => (text ? cell('span', text, start, length) : '<td></td>'))),
  );
  const body = sectionsOf(table).flatMap(({ heading, rows }) => {
    const roleOf = (column: number): Role =>
      column >= table.labelColumns ? 'value' : column > 0 ? 'key' : heading ? 'grouped-label' : 'label';
    return [
      ...(heading ? [row([cell('group', heading, 0, left.length)])] : []),
      ...rows.map((cells) => row(cells.map((text, column) => cell(roleOf(column), text, column)))),
    ];
  });
  const header = row(table.header.map((text, column) => cell('heading', text, column)));
  return [`<table><thead>${spanning.join('')}${header}</thead><tbody>`, ...body, '</tbody></table>'].join('\n');
}

import { tableCsv } from '../../export/text-tables';
import { formatCsv } from '../../report/csv/write';
import { isComplete, type StoredTable, wholeTable } from '../../report/tables/stored';
import type { Table } from '../../report/tables/table';
import { button, download, element } from './dom';

/** A table's numbers at full precision, with the tabs that a spreadsheet expects of pasted text. */
function pastedText({ data }: Table): string {
  return data.map((row) => `${row.map((field) => formatCsv([[field]]).slice(0, -1)).join('\t')}\n`).join('');
}

/** Unlike `navigator.clipboard`, this works on a host without HTTPS. */
function copy(text: string): boolean {
  const field = document.body.appendChild(element('textarea', { class: 'clipboard', readonly: '' }, text));
  field.select();
  const copied = document.execCommand('copy');
  field.remove();
  return copied;
}

/** Adds to a table's `figure` element the buttons that take it to a spreadsheet, if all its rows are at hand. */
export function addTableTools(figure: HTMLElement, stored: StoredTable, name: string): void {
  if (!isComplete(stored)) return;
  const copier = button('Copy', () => {
    copier.textContent = copy(pastedText(wholeTable(stored))) ? 'Copied' : 'Not copied';
    copier.focus();
    setTimeout(() => (copier.textContent = 'Copy'), 2000);
  });
  copier.title = 'Copy the table for a spreadsheet';
  const saver = button('CSV', () => download(`${name}.csv`, tableCsv(wholeTable(stored))), {
    title: 'Download the table as CSV',
  });
  figure.append(element('p', { class: 'tools' }, copier, saver));
}

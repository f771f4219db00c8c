// The lists of a report's figures and tables, and the links to the files that were exported beside it.
import { escapeHtml } from '../../report/escape';
import { type Exhibit, headingOf } from '../exhibits';
import type { Files } from '../folder';
import { typesetLabel } from './table';

/** Every exhibit of a report in its order, with its own files. */
export type ExhibitFiles = ReadonlyMap<Exhibit, Files>;

const FORMAT_NAMES: Readonly<Record<string, string>> = { tex: 'LaTeX', md: 'Markdown' };

export const exhibitAnchor = ({ stem }: Exhibit): string => escapeHtml(`exhibit:${stem}`);

/** One that has no title goes by the name of its files. */
export function titleOf(exhibit: Exhibit): string {
  return ('table' in exhibit ? exhibit.table : exhibit.drawing).title || exhibit.stem.replace(/.*\//, '');
}

function linksTo(files: Files = []): string {
  const links = files.map(([path]) => {
    const ending = path.replace(/.*\./, '');
    const address = escapeHtml(path.split('/').map(encodeURIComponent).join('/'));
    return `<a href="${address}" title="${escapeHtml(path)}">${FORMAT_NAMES[ending] ?? ending.toUpperCase()}</a>`;
  });
  return links.join(' ');
}

/** The name of an exhibit's files and a link to each, and to those of its plain form if it has one. */
export function fileLinks(exhibit: Exhibit, files: ExhibitFiles): string {
  const plain = [...files.keys()].find((other) => 'table' in other && other.plainOf === exhibit.stem);
  const own = `${escapeHtml(exhibit.stem)} ${linksTo(files.get(exhibit))}`;
  return plain ? `${own} · our values alone ${linksTo(files.get(plain))}` : own;
}

function listOf(heading: string, exhibits: readonly Exhibit[], files: ExhibitFiles): string {
  const item = (exhibit: Exhibit): string =>
    `<li><a href="#${exhibitAnchor(exhibit)}">${typesetLabel(titleOf(exhibit))}</a>` +
    `<span class="files">${linksTo(files.get(exhibit))}</span></li>`;
  const papers = [...new Set(exhibits.flatMap(({ chapter }) => chapter ?? []))].map((chapter) => {
    const items = exhibits.filter((exhibit) => exhibit.chapter === chapter).map(item);
    return `<h4>${escapeHtml(headingOf(chapter) ?? chapter.paper)}</h4>\n<ul class="exhibits">${items.join('\n')}</ul>`;
  });
  return papers.length > 0 ? `<h2>${heading}</h2>\n${papers.join('\n')}` : '';
}

/** The list of figures and the list of tables, each by paper. */
export function exhibitLists(files: ExhibitFiles): string {
  const shown = [...files.keys()].filter(({ block }) => block);
  const figures = shown.filter((exhibit) => 'drawing' in exhibit);
  const tables = shown.filter((exhibit) => 'table' in exhibit);
  const workbook = [...files.keys()].some((exhibit) => 'table' in exhibit);
  return [
    `<p>The figures and tables are also in <a href="report.docx">report.docx</a>`,
    workbook ? ', and the tables in <a href="tables.xlsx">tables.xlsx</a>.</p>\n' : '.</p>\n',
    listOf('List of figures', figures, files),
    listOf('List of tables', tables, files),
  ].join('');
}

import { escapeHtml, safeFileName } from '../report/escape';
import { VERDICT_RULES } from '../report/scoring/verdict';
import { plainLabel } from '../report/tables/label';
import { abridged } from '../report/tables/layout';
import { warn } from '../support/notices';
import { countOf } from '../support/text';
import { type Block, type Chapter, type FigureExhibit, headingOf } from './exhibits';
import { exhibitAnchor, exhibitLists, type ExhibitFiles, fileLinks, titleOf } from './html/exhibit-list';
import { Contents } from './html/contents';
import { markdownHtml } from './html/markdown';
import { bundleHtml, pictureUrl } from './html/output';
import { htmlPage } from './html/page';
import { tableFigure, typesetLabel, verdictHtml } from './html/table';

/** A figure's SVG without its title, and one that is laid out for a phone if that one is too wide. */
export interface Pictures {
  readonly svg: string;
  readonly narrowSvg?: string;
}

const TITLE = 'Replication report';

const STYLE = `
section { margin-top: 3rem; border-top: 3px double var(--rule); }
#hide-code:checked ~ section pre.code { display: none; }
.to-top { display: none; }
figure.plot > figcaption { margin-bottom: 0.4rem; font-weight: 600; }
.exhibit figure { margin-bottom: 0.3rem; }
.files { margin: 0 0 1.2rem; font: 0.78rem/1.6 var(--sans); color: var(--muted); }
.files a { margin-left: 0.4em; }
ul.exhibits { max-width: none; margin-top: 0.2rem; padding: 0; list-style: none; font: 0.875rem/1.4 var(--sans); }
ul.exhibits li { display: flex; flex-wrap: wrap; justify-content: space-between; gap: 0 1rem; margin: 0; padding: 0.25rem 0; border-top: 1px solid var(--rule); }
ul.exhibits .files { margin: 0; }
/* A shade at the right edge of a table that scrolls, covered once its end is in view. */
figure.table table { background: linear-gradient(to left, var(--page) 50%, transparent) right / 3rem 100% no-repeat local,
  linear-gradient(to left, var(--rule), transparent) right / 1.2rem 100% no-repeat scroll; }
@media screen and (max-width: 68rem) {
  .to-top { display: block; position: fixed; right: 0.6rem; bottom: 0.6rem; padding: 0.55rem 0.8rem; font: 0.84rem var(--sans);
    border: 1px solid var(--rule); border-radius: 6px; background: var(--panel); text-decoration: none; }
}
@media print { section { break-before: page; border: 0; } #hide-code, label, .files { display: none; } }
`;

const anchorOf = (paper: string): string => `paper-${safeFileName(paper)}`;

function figureHtml(title: string, { svg, narrowSvg }: Pictures): string {
  const url = (picture: string): string | undefined => pictureUrl({ 'image/svg+xml': picture });
  const narrow = narrowSvg ? `<source media="screen and (max-width: 34rem)" srcset="${url(narrowSvg)}">` : '';
  const picture = `<picture>${narrow}<img src="${url(svg)}" alt="${escapeHtml(plainLabel(title))}"></picture>`;
  return `<figure class="plot"><figcaption>${typesetLabel(title)}</figcaption>${picture}</figure>`;
}

function proseHtml({ markdown, attachments = {} }: Block & { kind: 'prose' }, chapters: readonly Chapter[]): string {
  const attached = new Map(Object.entries(attachments).map(([name, data]) => [encodeURI(`attachment:${name}`), data]));
  return markdownHtml(markdown, {
    picture: (address) => pictureUrl(attached.get(address) ?? {}),
    link(address) {
      if (address.startsWith('#')) return address;
      const linked = chapters.find(({ paper }) => address.replace(/^\.\/|#.*/g, '') === `${paper}.ipynb`);
      return linked && `#${anchorOf(linked.paper)}`;
    },
  });
}

/** The anchors that the headings in some HTML get, after those that `contents` has seen. */
function anchorsIn(html: string, contents: Contents): string[] {
  const headings = [...html.matchAll(/<h([1-3])>([^]*?)<\/h\1>/g)];
  return headings.flatMap(
    ([, level, text]) => /id="([^"]*)"><\/span>$/.exec(contents.add(Number(level), text))?.[1] ?? [],
  );
}

/** A notebook's links to its own sections, pointed past earlier headings of the same name. */
function withOwnLinks(html: string, earlier: Contents): string {
  const inPage = anchorsIn(html, earlier);
  const ids = new Map(anchorsIn(html, new Contents()).map((id, at) => [encodeURI(id), inPage[at]]));
  return html.replace(/(?<=<a href="#)[^"]*/g, (id) => ids.get(id) ?? id);
}

function frontMatter(chapters: readonly Chapter[], files: ExhibitFiles): string {
  const scorecard = [...files.keys()].find(({ chapter }) => !chapter);
  const rules = Object.entries(VERDICT_RULES).map(([verdict, rule]) => `<li>${verdictHtml(verdict)}: ${rule}</li>`);
  const notebooks = chapters.map((chapter) => {
    const heading = headingOf(chapter);
    const link = `<a href="#${anchorOf(chapter.paper)}">${escapeHtml(chapter.paper)}</a>`;
    return `<li>${link}${heading ? `: ${escapeHtml(heading)}` : ''}${chapter.results ? '' : ' (not scored)'}</li>`;
  });
  return [
    `<h1>${TITLE}</h1>`,
    '<h2>Scorecard</h2>',
    scorecard && 'table' in scorecard ? tableFigure({ ...scorecard.table, title: '' }) : '<p>No paper is scored.</p>',
    scorecard ? `<p class="files">${fileLinks(scorecard, files)}</p>` : '',
    `<p>Each printed number has the first verdict that applies.</p><ul>${rules.join('')}</ul>`,
    `<h2>Notebooks</h2><ul>${notebooks.join('')}</ul>`,
    '<input type="checkbox" id="hide-code"> <label for="hide-code">Hide the code</label>',
    exhibitLists(files),
    '<a class="to-top" href="#main">↑ Contents</a>',
  ].join('\n');
}

/** report.html: the scorecard, the lists of figures and tables, then the notebooks. */
export function reportPage(
  chapters: readonly Chapter[],
  files: ExhibitFiles,
  picturesOf: (figure: FigureExhibit) => Pictures,
): string {
  const shownBy = new Map([...files.keys()].map((exhibit) => [exhibit.block, exhibit]));
  const blockHtml = (block: Block): string => {
    if (block.kind === 'code') return `<pre class="code">${escapeHtml(block.source)}</pre>`;
    if (block.kind === 'prose') return proseHtml(block, chapters);
    const exhibit = shownBy.get(block);
    if (!exhibit) return bundleHtml(block.data);
    const figure =
      'table' in exhibit
        ? tableFigure(abridged(exhibit.stored ?? exhibit.table))
        : figureHtml(titleOf(exhibit), picturesOf(exhibit));
    const links = `<p class="files">${fileLinks(exhibit, files)}</p>`;
    return `<div class="exhibit" id="${exhibitAnchor(exhibit)}">${figure}${links}</div>`;
  };
  let body = frontMatter(chapters, files);
  const contents = new Contents();
  anchorsIn(body, contents);
  for (const { paper, blocks } of chapters) {
    const html = blocks.map(blockHtml).join('\n');
    const untypeset = html.match(/class="katex-error"|<mstyle mathcolor="#cc0000">/g)?.length;
    if (untypeset) warn(`${paper} has ${countOf(untypeset, 'error')} in its mathematics, shown in red in report.html.`);
    body += `\n<section id="${anchorOf(paper)}">\n${withOwnLinks(html, contents)}\n</section>`;
  }
  return htmlPage({ title: TITLE, body, style: STYLE });
}

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { htmlPage } from '../export/html/page';
import type { Notebook, Output } from '../jupyter/notebook';
import { packageRoot } from '../node/files';
import { packageFile } from '../node/packages';
import { escapeHtml } from '../report/escape';
import { lazy } from '../support/lazy';
import { cellHtml, tagsOf } from './cell-html';
import type { NotebookData, Packed, PageData } from './protocol';

const bundle = (name: string): string => readFileSync(join(packageRoot, 'dist/browser/bundles', name), 'utf8');

/** The style sheet of the site's pages, beyond the one that all pages share. */
export const siteStyle: () => string = lazy(() => bundle('page.css'));

/** Inside a script element, `<!--` would change how the rest of the page is read. */
const script = lazy(() => bundle('page.js').replaceAll('<!--', '\\x3C!--'));

const packedBlocks = lazy(() => {
  const parts: Record<Packed, string> = {
    worker: bundle('worker.js'),
    plotly: readFileSync(packageFile('plotly.js-cartesian-dist-min'), 'utf8'),
    mathjax: readFileSync(join(packageRoot, 'dist/mathjax.js'), 'utf8'),
    help: bundle('help.json'),
  };
  return Object.entries(parts)
    .map(
      ([name, text]) =>
        `<script type="application/gzip" data-name="${name}">${gzipSync(text).toString('base64')}</script>`,
    )
    .join('\n');
});

/** The bar at the top of a page, to which the page's script adds its buttons. `home` is the address of the index. */
export function barHtml(name: string, home?: string): string {
  const kit = home ? `<a href="${home}">dsge-kit</a>` : '<b>dsge-kit</b>';
  return `<header class="bar"><p class="place">${kit}<span>${escapeHtml(name)}</span></p></header>`;
}

/** One file that holds a page, the kit and all else that it needs. */
export function livePage(data: PageData, parts: { title: string; header: string; body: string }): string {
  const json = `<script type="application/json" data-name="page">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>`;
  const body = `<noscript><p>To run this page, allow its script or save it and open the file.</p></noscript>\n${parts.body}`;
  return htmlPage({
    ...parts,
    body,
    style: siteStyle(),
    program: { script: script(), data: `${json}\n${packedBlocks()}` },
  });
}

/** The first heading of a notebook, as Markdown. */
export function titleOf({ cells }: Notebook): string | undefined {
  return /^# +(.+)/m.exec(cells.find(({ cell_type }) => cell_type === 'markdown')?.source ?? '')?.[1];
}

function withoutPicture(output: Output): Output {
  const isInHtml =
    'data' in output && tagsOf(output).figure && Object.keys(output.data).every((type) => /png$|^text/.test(type));
  return isInHtml && output.data['image/png'] ? { ...output, data: { ...output.data, 'image/png': '' } } : output;
}

/** The page of a notebook. It reads in full before its script has run. */
export function notebookPage(data: Omit<NotebookData, 'kind'>): string {
  const { name, notebook, neighbours } = data;
  const cells = notebook.cells.map((cell) => ({ ...cell, outputs: cell.outputs?.map(withoutPicture) }));
  return livePage(
    { ...data, kind: 'notebook', notebook: { ...notebook, cells } },
    {
      title: titleOf(notebook) ?? name,
      header: barHtml(name, neighbours && 'index.html'),
      body: `<div class="cells">\n${notebook.cells.map((cell) => cellHtml(cell, neighbours)).join('\n')}\n</div>`,
    },
  );
}

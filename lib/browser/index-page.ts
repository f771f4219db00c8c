import { markdownHtml } from '../export/html/markdown';
import { htmlPage } from '../export/html/page';
import { tableFigure, verdictHtml } from '../export/html/table';
import type { Notebook } from '../jupyter/notebook';
import { escapeHtml } from '../report/escape';
import { countVerdicts, type Result, scorecardTable } from '../report/scoring/results';
import { VERDICT_RULES, VERDICTS } from '../report/scoring/verdict';
import { countOf } from '../support/text';
import { pageAddress } from './cell-html';
import { barHtml, siteStyle, titleOf } from './live-page';
import { kitMetadata } from './parts';
import { THEME_KEY } from './protocol';

/** A notebook of a site. Without results, it is left out of the scorecard. */
export interface Listing {
  readonly name: string;
  readonly notebook: Notebook;
  readonly results?: readonly Result[];
}

const INTRODUCTION = `Each notebook works through a paper, computes its tables again and judges every printed number.
You can read it as it stands, or change a cell and run it. The solvers run in your browser: there is nothing to install,
and nothing leaves your machine.`;

const PLAYGROUND = `Pick an economy or drop in a Dynare file. Move its parameters, and watch the impulse responses, the
steady state and the moments follow.`;

/** The index takes the theme that the reader has chosen on another page. */
const THEME_SCRIPT = `try { document.documentElement.dataset.theme = JSON.parse(localStorage['${THEME_KEY}']); } catch {}`;

/** Markdown of one paragraph, as HTML without the paragraph and without links. */
const inlineHtml = (markdown: string): string => markdownHtml(markdown).replace(/<\/?(p|a)\b[^>]*>/g, '');

function sharesHtml(results: readonly Result[]): string {
  const counts = countVerdicts(results);
  const parts = VERDICTS.map(
    (verdict, at) => `<span class="${verdict}" style="flex:${counts[at]}" title="${verdict}: ${counts[at]}"></span>`,
  );
  return `<p class="shares"><span aria-hidden="true">${parts.join('')}</span>${countOf(results.length, 'printed number')}</p>`;
}

function card(address: string, title: string, text: string, foot = ''): string {
  return `<li><h3 class="title"><a href="${address}">${title}</a></h3><p>${text}</p>${foot}</li>`;
}

function notebookCard({ name, notebook, results }: Listing): string {
  const title = titleOf(notebook);
  const paragraphs = notebook.cells.find(({ cell_type }) => cell_type === 'markdown')?.source.split(/\n\s*\n/) ?? [];
  const opening = paragraphs.find((paragraph) => /^[\p{L}*_[]\S/u.test(paragraph)) ?? '';
  const { finding } = kitMetadata(notebook);
  return card(
    pageAddress(name),
    title ? inlineHtml(title) : escapeHtml(name),
    inlineHtml(typeof finding === 'string' ? finding : opening),
    results && sharesHtml(results),
  );
}

function scorecardHtml(listings: readonly Listing[]): string {
  const scored = new Map(listings.flatMap(({ name, results }) => (results ? [[name, results] as const] : [])));
  if (scored.size === 0) return '<p>No paper is scored.</p>';
  const links = new Map([...scored.keys()].map((name) => [name, pageAddress(name)]));
  const rules = Object.entries(VERDICT_RULES).map(
    ([verdict, rule]) => `<dt>${verdictHtml(verdict)}</dt><dd>${rule}</dd>`,
  );
  return `${tableFigure({ ...scorecardTable(scored), title: '' }, links)}
<p>Each printed number has the first verdict that applies.</p><dl class="rules">${rules.join('')}</dl>`;
}

/** Notebooks that state their place in the order of reading come first. The others keep the order that they have. */
function inReadingOrder(listings: readonly Listing[]): Listing[] {
  const placeOf = ({ notebook }: Listing): number => {
    const { order } = kitMetadata(notebook);
    return typeof order === 'number' ? order : Number.MAX_SAFE_INTEGER;
  };
  return [...listings].sort((a, b) => placeOf(a) - placeOf(b));
}

/** The front page of a site: its notebooks, the playground and the scorecard. */
export function indexPage(unordered: readonly Listing[]): string {
  const listings = inReadingOrder(unordered);
  const title = 'Dynamic equilibrium models, solved in your browser';
  const cards = [...listings.map(notebookCard), card('playground.html', 'Playground', PLAYGROUND)];
  const body = `<h1>${title}</h1><p>${INTRODUCTION}</p>
<h2>Notebooks</h2><ul class="cards">${cards.join('\n')}</ul>
<h2>Scorecard</h2>${scorecardHtml(listings)}`;
  return htmlPage({ title, body, header: barHtml(''), style: siteStyle(), program: { script: THEME_SCRIPT } });
}

const LIGHT = `color-scheme: light;
  --page: #fff; --panel: #f6f6f3; --text: #1d2125; --muted: #5b636b; --rule: #dcdedf; --accent: #0a62a0;
  --good: #116b43; --good-fill: #e1f4e9; --fair: #0a5c8f; --fair-fill: #e2f0fa; --warn: #7d5700; --warn-fill: #fdf3d4;
  --note: #6340a0; --note-fill: #efe9fa; --bad: #b0301a; --bad-fill: #fdeae5; --plot-filter: none;`;

/** A figure is drawn for paper. Inverting it and turning its hues back gives it the dark page's background. */
const DARK = `color-scheme: dark;
  --page: #171717; --panel: #222324; --text: #e3e4e2; --muted: #a3a9ae; --rule: #3a3d40; --accent: #7ab8ec;
  --good: #7fd6a4; --good-fill: #15311f; --fair: #8cc8f2; --fair-fill: #152c3d; --warn: #e8c467; --warn-fill: #382e10;
  --note: #c3abf2; --note-fill: #2b2240; --bad: #ff9c87; --bad-fill: #3f1d17; --plot-filter: invert(0.91) hue-rotate(180deg);`;

/** The look of every page that the kit writes. The theme is the reader's, unless `data-theme` on the root names one. */
export const PAGE_STYLE: string = `
:root { ${LIGHT}
  --serif: Charter, 'Bitstream Charter', 'Charis SIL', 'Sitka Text', Cambria, Georgia, serif;
  --sans: system-ui, -apple-system, 'Segoe UI', Roboto, 'Liberation Sans', sans-serif;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, 'Liberation Mono', 'DejaVu Sans Mono', monospace;
  --measure: 46rem; --bar: 0rem; scroll-padding-top: calc(var(--bar) + 1rem); -webkit-text-size-adjust: 100%; }
@media screen { :root[data-theme='dark'] { ${DARK} } }
@media screen and (prefers-color-scheme: dark) { :root:not([data-theme='light']) { ${DARK} } }
*, ::before, ::after { box-sizing: border-box; }
[hidden] { display: none !important; }
body { margin: 0; font: 1.0625rem/1.6 var(--serif); color: var(--text); background: var(--page); overflow-wrap: break-word; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
.page { display: flex; justify-content: center; gap: 2.5rem; padding: 0 1.5rem; }
main { flex: 0 1 60rem; min-width: 0; padding: 1.5rem 0 5rem; }
main:focus-visible { outline: 0; }
.skip { position: fixed; z-index: 9; top: -4rem; left: 1rem; padding: 0.5rem 1rem; background: var(--page); font-family: var(--sans); }
.skip:focus { top: 0.5rem; }

h1, h2, h3, h4 { position: relative; max-width: var(--measure); margin: 1.7em 0 0.5em; font: 600 1rem/1.25 var(--sans); }
h1 { margin-top: 0.8em; font-size: 2rem; font-weight: 700; letter-spacing: -0.015em; }
h2 { font-size: 1.45rem; }
h3 { font-size: 1.15rem; }
.anchor { position: absolute; top: 0; }
p, ul, ol, blockquote { max-width: var(--measure); margin: 0.8em 0; }
li + li { margin-top: 0.25em; }
a { color: var(--accent); text-underline-offset: 0.15em; }
hr { border: 0; border-top: 1px solid var(--rule); }
blockquote { padding-left: 1rem; border-left: 3px solid var(--rule); color: var(--muted); }
code { padding: 0.1em 0.25em; border-radius: 3px; font: 0.84em var(--mono); background: var(--panel); }
pre { margin: 0.6rem 0; font: 0.8125rem/1.55 var(--mono); white-space: pre-wrap; overflow-wrap: anywhere; }
pre code { padding: 0; font: inherit; background: none; }
pre.code, pre:has(> code) { padding: 0.6rem 0.8rem; border: 1px solid var(--rule); border-radius: 6px; background: var(--panel); }
pre.error, pre.warning { padding: 0.5rem 0.8rem; border-radius: 6px; }
pre.error { color: var(--bad); background: var(--bad-fill); }
pre.warning { color: var(--warn); background: var(--warn-fill); }
.holds { color: var(--good); }
.fails { color: var(--bad); }
.katex { position: relative; font-size: 1.1em !important; }
.katex-display { overflow: auto hidden; padding-block: 3px; }
iframe { width: 100%; border: 0; background: #fff; }

figure { margin: 1.2rem 0; }
img { max-width: 100%; height: auto; background: #fff; }
figure.plot img { filter: var(--plot-filter); }
figcaption, .table-notes { max-width: var(--measure); font: 0.875rem/1.45 var(--sans); }
figure.table > figcaption { margin-bottom: 0.4rem; font-weight: 600; }
.table-notes { margin: 0.4rem 0 0; font-size: 0.8125rem; color: var(--muted); }
table { display: block; width: fit-content; max-width: 100%; overflow-x: auto; border-collapse: collapse; border-block: 1.5px solid var(--text);
  font: 0.84rem/1.45 var(--sans); font-variant-numeric: tabular-nums; }
th, td { padding: 0.3rem 0.65rem; vertical-align: top; border-top: 1px solid var(--rule); }
th { font-weight: 600; }
th:not([align], [style]) { text-align: left; }
td[align='right'] { white-space: nowrap; }
thead th { border-top: 0; border-bottom: 1px solid var(--text); vertical-align: bottom; }
tbody th { min-width: 5rem; font-weight: 500; }
p + table { margin-block: 1rem; }
th.span { padding-bottom: 0.2rem; border: 0; text-align: center !important;
  background: linear-gradient(var(--text), var(--text)) bottom / calc(100% - 1rem) 1px no-repeat; }
thead td { border: 0; }
th.group { padding-top: 0.6rem; font-weight: 600; font-style: italic; }
th.grouped { padding-left: 1.6rem; }
td.key { color: var(--muted); }
.verdict { padding: 0.05em 0.4em; border-radius: 4px; font: 500 0.75rem var(--sans); white-space: nowrap; }
td[align='right'] .verdict, th[align='right'] .verdict { margin-right: -0.4em; }
.matches { color: var(--good); background: var(--good-fill); }
.within-noise { color: var(--fair); background: var(--fair-fill); }
.close { color: var(--warn); background: var(--warn-fill); }
.explained { color: var(--note); background: var(--note-fill); }
.differs { color: var(--bad); background: var(--bad-fill); }

.contents { font: 0.84rem/1.35 var(--sans); }
.contents ol { margin: 0; padding: 0; list-style: none; }
.contents li { margin: 0; }
.contents a { display: block; padding: 0.28rem 0.7rem; border-left: 2px solid var(--rule); color: var(--muted); text-decoration: none; }
.contents .depth-0 a { color: var(--text); }
.contents .depth-1 a { padding-left: 1.4rem; }
.contents li a:hover, .contents li a[aria-current] { border-color: var(--accent); color: var(--accent); }
nav.contents { position: sticky; top: var(--bar); flex: 0 0 15rem; align-self: start; max-height: calc(100vh - var(--bar)); overflow-y: auto; padding: 2.2rem 2px 2rem; scrollbar-width: thin; }
nav.contents > p, .contents summary { margin: 0 0 0.6rem; font-weight: 600; }
details.contents { display: none; }
.contents summary { margin: 0; padding: 0.5rem 0; cursor: pointer; }

@media (max-width: 68rem) {
  nav.contents { display: none; }
  details.contents { display: block; }
}
@media (max-width: 40rem) {
  body { font-size: 1rem; }
  .page { padding: 0 1rem; }
  main { padding-top: 0.5rem; }
  h1 { font-size: 1.55rem; }
  h2 { font-size: 1.25rem; }
  ul, ol { padding-left: 1.4rem; }
  pre { font-size: 0.75rem; }
  th, td { padding-inline: 0.45rem; }
}
@media print {
  nav.contents, details.contents, .skip { display: none; }
  .page { display: block; padding: 0; }
  h1, h2, h3, figcaption { break-after: avoid; }
  img, tr { break-inside: avoid; }
}
`;

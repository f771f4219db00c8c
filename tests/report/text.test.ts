import fc from 'fast-check';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { escapeHtml, safeFileName } from '../../lib/report/escape';
import { markdownHtml } from '../../lib/export/html/markdown';
import { htmlPage } from '../../lib/export/html/page';
import { tableLatex } from '../../lib/export/latex/table';
import { escapeLatex } from '../../lib/export/latex/text';
import { escapeMarkdown } from '../../lib/support/text';

test('any name becomes one ordinary file name, and different names stay different', () => {
  for (const name of ['ada', 'Zoë_2', 'a.b@uni.edu']) assert.equal(safeFileName(name), name);
  const names = ['../x', 'x', '/x', 'x.', '..', '', 'CON', 'nul.txt', '-rf', 'a/b', 'a\\b', '中'.repeat(300)];
  const random = fc.sample(fc.string({ unit: 'binary' }), { seed: 4, numRuns: 300 });
  const safe = [...new Set([...names, ...random])].map(safeFileName);
  assert.equal(new Set(safe).size, safe.length);
  for (const name of safe) {
    assert.doesNotMatch(name, /^$|^[.-]|\.$|[/\\:*?"<>|\p{Cc}]|^(con|nul)(\.|$)/iu);
    assert.ok(Buffer.byteLength(name) < 120);
  }
});

test('escaped Markdown renders as the text that it was', () => {
  const word = fc.string({ unit: fc.constantFrom(...'ab1\\`*_[]()<>|~$&#!;'), minLength: 1 });
  const property = fc.property(word, (text) => markdownHtml(escapeMarkdown(text)) === `<p>${escapeHtml(text)}</p>\n`);
  fc.assert(property, { seed: 5, numRuns: 500 });
});

test('mathematics is typeset in prose and tables, but not in code or prices', () => {
  const formulas = (text) => [...markdownHtml(text).matchAll(/x-tex">([^<]*)/g)].map((match) => match[1]);
  assert.deepEqual(formulas('$a_1 * b_2$ and\n$$\nx\n- y\n$$'), ['a_1 * b_2', '\nx\n- y\n']);
  assert.deepEqual(formulas('$5 or $6, so $w$ is $2 x $ ($3, or $\\pi$)'), ['w', '2 x ', '\\pi']);
  assert.deepEqual(formulas('| a |\n|--|\n| $|x|$ |'), ['|x|']);
  assert.deepEqual(formulas('`$a$` costs $5 or $6, \\$b\\$\n\n```\n$c$\n```\n\n    $d$'), []);
});

test('Markdown from anyone adds no element, script or fetch', () => {
  const html = markdownHtml(
    '<script>x</script> [a](javascript:x) ![b](https://example.org/b.png) [c](https://example.org "$x$") $\\href{javascript:x}{y}$ $\\bad{<i>}$',
  );
  assert.doesNotMatch(html, /<script|<img|<i>|href="javascript/);
  assert.match(html, /<a href="https:\/\/example.org">c<\/a>/);
  const page = htmlPage({ title: '<b>', body: html });
  assert.match(page, /<title>&lt;b&gt;[^]*url\(data:font/);
  assert.doesNotMatch(page, /url\((?!data:)/);
});

test('text stays text in LaTeX', () => {
  assert.equal(escapeLatex('50%_a & <b>'), '50\\%\\_a \\& \\textless{}b\\textgreater{}');
  assert.equal(escapeLatex('\\input{x}'), '\\textbackslash{}input\\{x\\}');
  assert.equal(escapeLatex('σ² = -1, Acedański'), "$\\sigma$\\textsuperscript{2} = $-$1, Aceda\\'{n}ski");
  assert.match(escapeLatex('中'), /\\else\{\[U\+4E2D\]\}/);
});

test('a large table continues in further floats, and loses no cell', () => {
  const header = ['', ...Array.from({ length: 15 }, (_, column) => `c${column}`)];
  const rows = Array.from({ length: 70 }, (_, row) => header.map((_, column) => (column ? `${row}.${column}00` : 'r')));
  const latex = tableLatex({ title: 'Table 2. T', header, labelColumns: 1, rows, notes: [], data: [] });
  assert.match(latex, /\\caption\{T \(Table 2 of the paper\)\}[^]*continued/);
  assert.deepEqual(latex.match(/\d+\.\d+00/g).sort(), rows.flatMap((row) => row.slice(1)).sort());
});

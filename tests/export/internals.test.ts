// What the kit relies on inside Plotly, domino, MathJax, pdfkit and fontkit. The interactive view's test covers nodeplotlib.
import { JSDOM } from 'jsdom';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { inflateSync } from 'node:zlib';
import { typeface } from '../../lib/export/pictures/fonts';
import { renderFigure } from '../../lib/export/pictures/render';
import { layOut } from '../../lib/report/figures/layout';
import { plot } from '../../lib/report/figures/plot';
import { assertClose } from '../helpers';

const names = ['Linear', 'Log-linear', 'Perturbation 2', 'Perturbation 2 (log)', 'Chebyshev'];
const { drawing } = plot({
  title: 'A title',
  x: [0, 10],
  yLabel: 'Hours l_{t}',
  yRange: [0, 5],
  lines: Object.fromEntries(names.map((name, at) => [name, [0, at + 1]])),
});
const parse = (svg) => new JSDOM(svg, { contentType: 'image/svg+xml' }).window.document;

/** Where an element's own origin lies on the page. */
function originOf(element) {
  const origin = { x: Number(element.getAttribute('x')), y: Number(element.getAttribute('y')) };
  for (let node = element; node; node = node.parentElement) {
    const [, x = 0, y = 0] = /translate\(([^,]+),([^)]+)\)/.exec(node.getAttribute('transform') ?? '') ?? [];
    origin.x += Number(x);
    origin.y += Number(y);
  }
  return origin;
}

test('Plotly loads without a word and without touching the globals', (context) => {
  const before = Object.getOwnPropertyNames(globalThis);
  const logs = ['log', 'warn', 'error', 'trace'].map((name) => context.mock.method(console, name as 'log'));
  renderFigure(drawing).svg();
  assert.deepEqual(Object.getOwnPropertyNames(globalThis), before);
  assert.ok(logs.every(({ mock }) => mock.callCount() === 0));
});

test('MathJax loads for the first formula, and touches no global', () => {
  const isLoaded = () => Object.keys(require.cache).some((file) => file.endsWith('mathjax.js'));
  renderFigure(drawing, { title: 'Cost ($)' }).svg();
  assert.ok(!isLoaded());
  assert.match(renderFigure(drawing, { title: '$\\boldsymbol{x} \\in \\mathbb{R}$' }).svg(), /class="formula"/);
  assert.ok(isLoaded() && !('MathJax' in globalThis));
});

test('Plotly draws at once, and puts lines, text and the legend where the layout expects them', () => {
  for (const width of [2, '85mm', 4.2, 7]) {
    const { panels, legend, height, width: pixels, theme } = layOut(drawing, { width });
    const { box } = panels[0];
    const page = parse(renderFigure(drawing, { width }).svg());
    const line = [...page.querySelectorAll('.scatterlayer .js-line')].at(-1);
    const ends = line.getAttribute('d').match(/[\d.]+/g);
    [0, box.height, box.width, 0].forEach((expected, at) => assertClose(Number(ends[at]), expected, 0.01));
    assertClose(originOf(line).x, box.left, 1e-3);
    assert.ok(page.querySelector(/url\((#[^)]+)\)/.exec(line.closest('[clip-path]').getAttribute('clip-path'))[1]));

    const title = [...page.querySelectorAll('text')].find((text) => text.textContent === 'A title');
    assert.ok(Math.abs(originOf(title).x - pixels / 2) <= 1.5);
    const entries = [...page.querySelectorAll('.legendtext')].map((text) => ({ ...originOf(text), text }));
    assert.equal(entries.length, names.length);
    for (const { x, y, text } of entries) {
      assert.ok(x > 0 && x + theme.legend.width(text.textContent) < pixels && y > height - legend.height && y < height);
    }
    assert.ok(height - Math.max(...entries.map(({ y }) => y)) < 15, 'the legend has no unused row');
  }
});

test('any text stays text in the SVG', () => {
  const title = `&amp; <b>"q"</b> 's $5 to $6 ($) %{x} 1.123456789`;
  const texts = parse(renderFigure(drawing, { title: `${title}\uffff\ud800\0` }).svg()).querySelectorAll('text');
  assert.ok([...texts].some((text) => text.textContent.trim() === title));
});

test('the SVG has no random id, no empty layer and nothing unseen', () => {
  const svg = renderFigure(drawing).svg();
  assert.equal(renderFigure(drawing).svg(), svg);
  assert.doesNotMatch(svg, /<g[^>]*\/>|opacity: 0[;"]|data-|scrollbar/);
});

test('pdfkit takes a parsed font, whose glyphs fontkit keeps in _glyphs, and ends a document at once', () => {
  const { font } = typeface();
  const pdf = Buffer.from(renderFigure(drawing).pdf());
  assert.ok(Object.values((font as never)['_glyphs']).includes(font.glyphForCodePoint(65)));
  const text = pdf.toString('latin1');
  assert.match(text, /\+DejaVuSans[^]*FontFile2[^]*%%EOF\s*$/);
  const streams = [...text.matchAll(/stream\n([^]*?)\nendstream/g)].map(([, bytes]) =>
    inflateSync(Buffer.from(bytes, 'latin1')),
  );
  assert.ok(
    streams.some((stream) => /beginbf[^]*<0041>/.test(String(stream))),
    'the text can be copied',
  );
});

import fc from 'fast-check';
import { JSDOM } from 'jsdom';
import assert from 'node:assert/strict';
import { get } from 'node:http';
import { test } from 'node:test';
import { scaleOf } from '../../lib/report/figures/axes';
import { density } from '../../lib/report/figures/density';
import { plot } from '../../lib/report/figures/plot';
import { renderFigure } from '../../lib/export/pictures/render';
import { assignStyles } from '../../lib/report/figures/styles';
import { closeView, viewFigure } from '../../lib/export/pictures/view';
import { tabulate } from '../../lib/report/frames';
import { assertClose } from '../helpers';
import { captureOutputs } from '../report/helpers';

const figure = plot({
  title: 'β <b> & 50%_a',
  x: [0, 5, 10],
  xLabel: 'k_{t}',
  lines: { Linear: (x) => 10 * x, Exact: [100, NaN, 0] },
});
const files = (drawn, options) => {
  const { svg, png, pdf } = renderFigure(drawn.drawing, options);
  return { svg: svg(), png: Buffer.from(png()), pdf: Buffer.from(pdf()) };
};

test('a figure has the same bytes whatever was drawn before it', () => {
  const first = files(figure, { dpi: 50 });
  files(plot({ title: 'ﬁ é ο', yLog: true, panels: [{ lines: { a: [1, 2] } }, { points: { b: [3, 4] } }] }), {
    dpi: 50,
  });
  assert.deepEqual(files(figure, { dpi: 50 }), first);
});

test('the files have the size asked for, their text, and no colour in greyscale', () => {
  const { svg, png, pdf } = files(figure, { width: 4, height: 3, dpi: 100, greyscale: true });
  assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [400, 300]);
  assert.match(pdf.toString('latin1'), /MediaBox \[0 0 288 216\][^]*%%EOF/);
  const { document } = new JSDOM(svg, { contentType: 'image/svg+xml' }).window;
  const texts = [...document.querySelectorAll('text, tspan')].map((element) => element.textContent);
  for (const text of ['β <b> & 50%_a', 't', 'Linear', 'Exact', '100']) assert.ok(texts.includes(text), text);
  assert.ok([...svg.matchAll(/rgb\((\d+), (\d+), (\d+)\)/g)].every(([, r, g, b]) => r === g && g === b));
  assert.match(renderFigure(figure.drawing).svg(), /rgb\(0, 114, 178\)/);
});

test('the methods of each paper differ in both colour and dash, and keep them under any spelling', () => {
  const papers = [
    ['Exact', 'O1', 'O2', 'O4', 'DO2', 'DO4', 'G4'],
    ['Lognormal', 'Perturbation 2', 'Perturbation 3', 'Perturbation 5', 'Galerkin'],
    [
      'Linear',
      'Log-linear',
      'Finite elements',
      'Chebyshev',
      'Perturbation 2',
      'Perturbation 2 (log)',
      'Perturbation 5',
      'Value function',
    ],
    ['Second-Order Perturbation', 'Third-Order Perturbation', 'Chebyshev Polynomial', 'Value Function Iteration'],
  ];
  for (const names of papers) {
    const styles = [...assignStyles(names).values()];
    for (const key of ['colour', 'dash']) assert.equal(new Set(styles.map((style) => style[key])).size, names.length);
  }
  const styles = assignStyles(['mine', 'Linear', 'perturbation-1']);
  assert.equal(styles.get('Linear'), styles.get('perturbation-1'));
  assert.notEqual(styles.get('mine').colour, styles.get('Linear').colour);
});

test('an axis holds its data and has a few distinct labels, at any scale', () => {
  const value = fc
    .tuple(fc.integer({ min: 1, max: 1e9 }), fc.integer({ min: -25, max: 10 }))
    .map(([m, e]) => m * 10 ** e);
  const property = fc.property(value, value, fc.boolean(), fc.boolean(), (low, width, log, negative) => {
    const values = [low, low + width].map((x) => (negative && !log ? -x : x));
    const { range, labels } = scaleOf({ label: '', log, references: [] }, values, 0.05, 6);
    assert.ok(values.map(log ? Math.log10 : Number).every((x) => x >= range[0] && x <= range[1]));
    assert.ok(labels.length >= 2 && labels.length <= 12 && new Set(labels).size === labels.length, String(labels));
  });
  fc.assert(property, { seed: 3, numRuns: 3000 });
});

test('a frame is drawn over its row labels', () => {
  const panelOf = (labels) => plot({ lines: tabulate(labels, () => ({ a: 1 })) }).drawing.panels[0];
  assert.deepEqual(panelOf([10, 20]).series[0].x, [10, 20]);
  assert.deepEqual(panelOf(['p', 'q']).x.categories, ['p', 'q']);
});

test('a log axis leaves gaps, crowded categories slant, and a long name wraps', () => {
  const x = [...'abcdefgh'].map((letter) => letter.repeat(12));
  const y = [1, 0, 2, 2, 2, 2, 2, 2];
  const bands = { b: { lower: y, upper: () => 3 } };
  const { data, layout } = plot({ x, yLog: true, bands, lines: { ['long '.repeat(20)]: y } }).toPlotly({ width: 3 });
  assert.deepEqual(data[0].x, [0, 2, 3, 4, 5, 6, 7, 7, 6, 5, 4, 3, 2, 0]);
  assert.equal(data[1].y[1], null);
  assert.match(data[1].name, /<br>/);
  assert.equal(layout.xaxis.tickangle, -45);
});

test('a figure that cannot be drawn says why', () => {
  assert.throws(() => plot({ x: [1, 2], lines: { a: [1] } }), /"a" has 1 values, but x has 2/);
  assert.throws(() => plot({ lines: { a: [NaN] } }), /no finite number/);
  assert.throws(() => plot({ lines: { a: Math.sin } }), /needs an x/);
  assert.throws(() => plot({ lines: { a: [1] }, yLog: true, yRange: [0, 1] }), /positive on a log axis/);
  assert.throws(() => plot({ lines: { a: { y: [1], dash: 'doted' } } }), /Did you mean "dot"|Choose from/);
  assert.throws(() => plot({ xlabel: '' }), /Did you mean "xLabel"/);
  assert.throws(() => plot({}), /empty/);
  assert.throws(() => renderFigure(figure.drawing, { width: 800 }), /inches/);
  assert.throws(() => renderFigure(figure.drawing, { width: 40, dpi: 2000 }), /at most/);
});

test('the binned density agrees with the plain sum and integrates to one', () => {
  const sample = Array.from({ length: 500 }, (_, i) => Math.sin(i) + Math.sin(i * i));
  const { x, y } = density(sample, { bandwidth: 0.2 });
  const plain = (at) =>
    sample.reduce((sum, s) => sum + Math.exp(-0.5 * ((at - s) / 0.2) ** 2), 0) / (100 * Math.sqrt(2 * Math.PI));
  x.forEach((at, i) => assertClose(y[i], plain(at), 5e-4));
  for (const curve of [density(sample), density([3, 3, 3])]) {
    assertClose(curve.y.reduce((a, b) => a + b) * (curve.x[1] - curve.x[0]), 1, 5e-3);
  }
  assert.throws(() => density([1, NaN]), /Entry 1/);
});

test('the interactive view serves the figure on loopback, with nothing from the web', async (context) => {
  const outputs = captureOutputs(context);
  context.after(closeView);
  process.env.DSGE_KIT_HEADLESS = '1';
  await viewFigure(figure, { open: false });
  assert.doesNotMatch(outputs[0].text, /http/);
  delete process.env.DSGE_KIT_HEADLESS;
  await viewFigure(figure, { open: false });
  const [url] = /http:\/\/127\.0\.0\.1:\d+\//.exec(outputs[1].text);
  const text = async (path, options?) => (await fetch(url + path, options)).text();
  assert.doesNotMatch(await text(''), /https?:/);
  assert.match(await text('plotly.js'), /plotly\.js \(cartesian/);
  assert.match(await text('main.js'), /this\.plotContainer&&Plotly/);
  const foreign = await new Promise((done) =>
    get(url, { headers: { host: 'other.test' } }, (r) => done(r.resume().statusCode)),
  );
  assert.equal(foreign, 403);

  const socket = 'socket.io/?EIO=4&transport=polling';
  const session = `${socket}&sid=${JSON.parse((await text(socket)).slice(1)).sid}`;
  await text(session, { method: 'POST', body: '40' });
  await text(session);
  await text(session, { method: 'POST', body: '42["readplots"]' });
  assert.match(await text(session), /"plotdata".*"y":\[0,50,100\]/);
  await closeView();
  await assert.rejects(fetch(url));
});

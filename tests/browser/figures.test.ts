import assert from 'node:assert/strict';
import { join } from 'node:path';
import { readNotebook } from '../../lib/jupyter/notebook';
import { runCommand } from '../helpers';
import { browserTest, cellAt, openSite, textsOf } from './helpers';

const CELLS = [
  String.raw`import { plot } from 'nodeplotlib';
   plot([{ x: [0, 5, 10], y: [1, 3, 2], type: 'scatter' }], { title: 'Own $\\hat{y}_t$ here' });`,
  `import { DataFrame } from 'danfojs-node';
   new DataFrame({ a: [1, 2], b: [3, 1] }).plot('place').bar()`,
];

const figuresIn = ({ cells }) =>
  cells.map(({ outputs }) => outputs.map(({ data }) => [data['text/plain'], 'image/png' in data]));

browserTest('nodeplotlib and a frame draw under their cells, where a page can zoom them', async (context) => {
  const reader = await openSite(context, { 'notebooks/demo.ipynb': CELLS });
  const { page } = reader;
  assert.equal(await reader.runAll(), 'Finished', String(await textsOf(reader, 'pre.error')));
  await page.waitForSelector('.formula path');
  const { x, y, width, height } = await (await page.$('.nsewdrag')).boundingBox();
  await page.mouse.move(x + width / 4, y + height / 4);
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height / 2, { steps: 3 });
  await page.mouse.up();
  await page.waitForFunction(() => document.querySelector('.js-plotly-plot').layout.xaxis.range[1] < 6);
  assert.equal((await page.$$('.formula')).length, 1);
  assert.match((await reader.download('SVG', cellAt(0))).content.toString(), /class="formula"/);

  const expected = [[['[Own $\\hat{y}_t$ here]', true]], [['[Figure]', true]]];
  assert.deepEqual(figuresIn(await reader.savedNotebook()), expected);
  const run = runCommand(['reproduce'], { cwd: reader.cwd });
  assert.equal(run.status, 0, run.stderr);
  assert.deepEqual(figuresIn(readNotebook(join(reader.cwd, 'notebooks/demo.ipynb'))), expected);
});

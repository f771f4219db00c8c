import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { ECONOMIES } from '../../lib/economies/registry';
import { textOf } from '../../lib/browser/worker/model-source';
import { assertAllClose } from '../helpers';
import { browserTest, openSite, retype, secondTab, textsOf, untilText, upload } from './helpers';

const AUTOREGRESSION = `var y; varexo e; parameters rho half;
rho = 0.8; half = rho/2;
model; y = 1 + rho*y(-1) + e; end;
shocks; var e; stderr 2; end;
stoch_simul(order=1, irf=10);`;

const powersOf = (rho) => Array.from({ length: 10 }, (_, period) => 2 * rho ** period);

async function openPlayground(context, files = {}) {
  const reader = await openSite(context, { 'notebooks/demo.ipynb': ['1'], ...files }, 'playground');
  assert.equal(await reader.ending(), 'Finished');
  return reader;
}

async function enter(reader, parameter, text) {
  await reader.page.locator(`[aria-label="Value of ${parameter}"]`).fill(text);
  await reader.page.keyboard.press('Enter');
  return reader.ending();
}

async function choose(reader, label, choice) {
  await (await reader.page.$(`::-p-xpath(//label[span="${label}"]/select)`)).select(choice);
  return reader.ending();
}

const valueOf = ({ page }, name) => page.$eval(`[aria-label="Value of ${name}"]`, ({ value }) => value);

/** Pastes a text outside the editor. */
const paste = ({ page }, text) =>
  page.evaluate((pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text', pasted);
    document.body.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true }));
  }, text);

browserTest(
  'the playground solves each built-in economy, and keeps and saves what is on the screen',
  async (context) => {
    const reader = await openPlayground(context);
    for (const [name, { model }] of Object.entries(ECONOMIES)) {
      await reader.page.select('header select', name);
      assert.equal(await reader.ending(), 'Finished', name);
      assert.deepEqual(await textsOf(reader, '.summary > :first-child tbody th'), model().variables);
      assert.equal((await textsOf(reader, '.equations .katex-display')).length, model().variables.length);
    }

    await reader.page.select('header select', 'burnside');
    await reader.ending();
    assert.doesNotMatch(String((await reader.download('SVG')).content), /original/);
    await enter(reader, 'theta', '-10');
    await choose(reader, 'Order', '2');
    await reader.page.reload();
    await reader.ending();
    // The mean of the second-order rule, which is 3.8615 at first order.
    assert.match((await textsOf(reader, '.summary'))[0], /4\.790/);
    assert.match(
      String((await reader.download('SVG')).content),
      /^(?=[^]*standard deviation of)(?=[^]*Deviation)[^]*original/,
    );
    assert.match(String((await reader.download('Save the file')).content), /theta = -10;[^]*order=2/);
  },
);

browserTest('a pasted file follows its sliders, says what is wrong, and outlasts a reload', async (context) => {
  const reader = await openPlayground(context);
  const { page } = reader;
  await page.click('.model-file summary');
  await retype(reader, '.model-file', AUTOREGRESSION.replace('rho*y', 'rh*y'));
  await untilText(reader, '[role="alert"]', /line 3/);
  assert.match((await textsOf(reader, '.faulty'))[0], /^model;/);
  await retype(reader, '.model-file', AUTOREGRESSION);
  await untilText(reader, '.summary', /5\.0000[^]*3\.3333/);
  await page.reload();
  await reader.ending();
  assertAllClose(await reader.firstCurve(), powersOf(0.8), 1e-9);

  await enter(reader, 'rho', '0.7');
  await reader.slide('rho', 0.6);
  assertAllClose(await reader.firstCurve(), powersOf(0.6), 1e-9);
  await untilText(reader, '.summary', /2\.5000[^]*2\.5000/);
  assert.equal(await page.$eval('[aria-label="Value of half"]', ({ value }) => value), '0.3');

  await page.locator('[aria-label="Value of rho"]').fill('1.5');
  await page.keyboard.press('Enter');
  await untilText(reader, '[role="alert"]', /Blanchard/);
  assert.match((await textsOf(reader, '.summary'))[0], /^Eigenvalues[^]*1\.5[^]*conditions fail/);
  await reader.press('Reset');
  assert.equal(await reader.ending(), 'Finished');
  assertAllClose(await reader.firstCurve(), powersOf(0.8), 1e-9);
});

browserTest('the curves that a slider moves lie where Plotly would draw them', async (context) => {
  const reader = await openPlayground(context);
  const { page } = reader;
  await enter(reader, 'sigma', '0.005');
  // A small shock keeps the curves inside the original ones, so that the axes stay as they are.
  await page.$eval('.graph', (graph) => {
    new MutationObserver(() => {
      window.moved ??= [...graph.querySelectorAll('.js-line')].map((line) => line.getAttribute('d'));
    }).observe(graph, { subtree: true, attributeFilter: ['d'] });
    graph.on('plotly_react', () => (window.settled = true));
  });
  await reader.slide('sigma', 0.004);
  await page.waitForFunction('window.settled');
  const numbers = (paths) =>
    paths
      .join(' ')
      .match(/-?[\d.]+/g)
      .map(Number);
  const drawn = await page.$$eval('.js-line', (lines) => lines.map((line) => line.getAttribute('d')));
  const moved = await page.evaluate('window.moved');
  assert.notEqual(drawn[0], drawn[1]);
  assert.notDeepEqual(moved, drawn, 'Plotly drew them itself');
  assertAllClose(numbers(moved), numbers(drawn), 0.011);
});

browserTest(
  'files that are opened together include one another, and accuracy is compared on request',
  async (context) => {
    const reader = await openPlayground(context, {
      'head.mod': 'var p z; varexo e; parameters beta; beta = 0.9; // café',
      'main.mod': Buffer.from(
        '\uFEFF@#include "head.mod"\nmodel; p = beta*(p(+1) + exp(z(+1))); z = 0.5*z(-1) + e; end; shocks; var e; stderr 0.1; end;',
        'utf16le',
      ),
    });
    await (
      await reader.page.$('input[type="file"]')
    ).uploadFile(...['head.mod', 'main.mod'].map((name) => join(reader.cwd, name)));
    await untilText(reader, '.summary', /p9\.0000/);
    await reader.press('Compare accuracy');
    assert.equal(await reader.ending(), 'Finished');
    await untilText(reader, '.accuracy table', /Max Euler error/);
    await enter(reader, 'beta', '0.8');
    assert.ok(await reader.page.$('.accuracy.outdated'));
  },
);

browserTest('a file that asks for a perfect-foresight path has that path drawn', async (context) => {
  const reader = await openPlayground(context);
  await reader.page.click('.model-file summary');
  const path =
    'shocks; var e; periods 1; values 2; end; perfect_foresight_setup(periods=10); perfect_foresight_solver;';
  await retype(
    reader,
    '.model-file',
    `var y; varexo e; parameters rho; rho = 0.8; model; y = rho*y(-1) + e; end; ${path}`,
  );
  await untilText(reader, '.summary', /Initial and terminal/);
  await enter(reader, 'rho', '0.5');
  assertAllClose((await reader.firstCurve()).slice(0, 11), [0, ...powersOf(0.5)], 1e-9);
});

browserTest('the playground keeps every file of the reader’s, with its includes and its sliders', async (context) => {
  const main = AUTOREGRESSION.replace('rho = 0.8;', '\n@#include "parts/values.mod"\n');
  const reader = await openPlayground(context, {
    'main.mod': main,
    'parts/values.mod': 'rho = 0.25;',
    'newer/main.mod': AUTOREGRESSION,
  });
  const { page, cwd } = reader;
  const starts = async (rho) => {
    await untilText(reader, '.curves tbody tr:nth-child(2)', new RegExp(`^2${2 * rho}`));
    await reader.ending();
    assertAllClose(await reader.firstCurve(), powersOf(rho), 1e-9);
  };
  await upload(reader, join(cwd, 'main.mod'));
  await untilText(reader, '[role="alert"]', /no file "parts.values\.mod"/);
  await upload(reader, join(cwd, 'parts/values.mod'));
  await starts(0.25);
  await enter(reader, 'rho', '0.5');
  await retype(reader, '.model-file', main.replace('1 +', '2 +'));
  await untilText(reader, '.summary', /value\s+y4/);
  assert.match(String((await reader.download('CSV', '.curves')).content), /period,y\s+1,2\s+2,1\s+3,0\.5\s/);

  await paste(reader, 'Notes on my model');
  await paste(reader, AUTOREGRESSION);
  await starts(0.8);
  await page.select('header select', 'growth');
  await reader.ending();
  await page.type('.model-file .cm-content', ' ');
  const tab = await secondTab(reader);
  await upload(tab, join(cwd, 'newer/main.mod'));
  await untilText(tab, '.notices', /in place of/);
  await tab.page.close();
  await page.reload();
  assert.deepEqual((await textsOf(reader, 'header option')).slice(-3), ['main.mod', 'model.mod', 'growth.mod']);
  await starts(0.8);
  await reader.press('Earlier versions');
  await reader.press('Restore');
  await page.select('header select', 'main.mod');
  await starts(0.5);

  await page.focus('[aria-label="Value of rho"]');
  await page.keyboard.press('Backspace', { commands: ['SelectAll', 'DeleteBackward'] });
  await page.keyboard.press('Tab');
  assert.equal(await valueOf(reader, 'rho'), '0.5');

  await page.focus('[aria-label="Value of rho"]');
  await page.keyboard.press('Backspace', { commands: ['SelectAll', 'DeleteBackward'] });
  await page.keyboard.type('0,6\n');
  assert.equal(await valueOf(reader, 'rho'), '0.6');
});

browserTest('the playground gives each command of a file, and copes with odd ones', async (context) => {
  const reader = await openPlayground(context);
  const { page } = reader;
  const show = async (text) => {
    await paste(reader, text);
    return reader.ending();
  };
  const curves = () => page.$eval('.js-plotly-plot', ({ data }) => data.map(({ y }) => y));
  const path =
    'shocks; var e; periods 1; values 2; end; perfect_foresight_setup(periods=10); perfect_foresight_solver;';
  await show(`${AUTOREGRESSION.replace('1 + ', '')}\nrho = 0.5;\nstoch_simul(order=1, irf=10);\n${path}`);
  assertAllClose((await curves()).flat(), [...powersOf(0.8), ...powersOf(0.5)], 1e-9);
  assert.match((await textsOf(reader, '.summary'))[0], /Run 1[^]*Run 2[^]*Run 3/);
  const [, , second, third] = await textsOf(reader, '.settings > .chooser option');
  await choose(reader, 'Command', second);
  assertAllClose((await curves()).flat(), powersOf(0.5), 1e-9);
  await choose(reader, 'Command', third);
  assertAllClose((await reader.firstCurve()).slice(0, 11), [0, ...powersOf(0.5)], 1e-9);

  const walk = 'var y; varexo idle e; model; y = y(-1) + idle + e; end; shocks; var e = 4; end;';
  for (const command of ['', 'stoch_simul(order=1);']) {
    assert.equal(await show(walk + command), 'Finished');
    assert.deepEqual((await reader.firstCurve()).slice(0, 2), [2, 2]);
    assert.doesNotMatch((await textsOf(reader, 'main'))[0], /nothing to tabulate/);
  }
  await reader.press('Compare accuracy');
  await reader.ending();

  // Only the fourth order sees this term, and a response is the difference that an impulse makes.
  await show('var y; varexo e; model; y = e^4; end; shocks; var e = 1; end; stoch_simul(order=4, irf=2);');
  assert.ok((await reader.firstCurve())[0] > 1);
  assert.deepEqual(await textsOf(reader, '.accuracy :is(.progress, .outputs)'), ['', '']);

  await page.evaluate(() => {
    const list = Object.assign(document.querySelector('header select'), { value: 'growth' });
    list.dispatchEvent(new Event('change'));
    document.querySelector('.bar > button:last-of-type').click();
  });
  assert.equal(await reader.ending(), 'Stopped');
  await reader.press('Solve again');
  assert.equal(await reader.ending(), 'Finished');

  await page.setViewport({ width: 360, height: 640 });
  await page.focus('.model-file summary');
  for (let presses = 0; presses < 16; presses++) {
    await page.keyboard.press('Tab');
    await page.waitForFunction(
      () =>
        document.activeElement.getBoundingClientRect().top <
        document.querySelector('aside').getBoundingClientRect().top,
      { timeout: 10_000 },
    );
  }
});

test('a saved file is the reader’s own text with new numbers, or else is written anew', () => {
  const save = (text, includes, settings) => textOf({ source: { file: 'a.mod', text, includes }, ...settings });
  const text = `// Mine\n${AUTOREGRESSION}`;
  assert.equal(
    save(text, {}, { changes: { rho: 0.5 }, order: 2 }),
    text.replace('0.8', '0.5').replace('order=1', 'order=2'),
  );
  const included = text.replace('rho = 0.8;', '@#include "a/values.inc"\n');
  assert.match(
    save(included, { 'values.inc': 'rho = 0.8;' }, { changes: { rho: 0.5 }, periods: 7 }),
    /rho = 0\.5;[^]*irf=7/,
  );
  assert.throws(
    () => save(`@#include "b/values.inc"\n${included}`, { 'values.inc': '' }, { changes: {} }),
    /cannot tell it from b.values\.inc/,
  );
});

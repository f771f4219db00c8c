// Nothing that a reader has typed is lost.
import assert from 'node:assert/strict';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { launch } from 'puppeteer-core';
import { withTeachersLocked, withWork } from '../../lib/browser/parts';
import { KernelClient } from '../../lib/jupyter/client';
import { parseNotebook } from '../../lib/jupyter/notebook';
import { answer, EXAMPLE } from '../classroom/example-assignment';
import { root } from '../helpers';
import { code, markdown, notebookOf, write } from '../jupyter/projects';
import { codeIn, handOut, nth, RATE, runCell, ticksOf, VALUE } from './handouts';
import { browserTest, cellAt, openPage, openSite, retype, secondTab, textsOf, untilText, upload } from './helpers';

const FIRST = nth('answer', 0);
const RELEASED = JSON.parse(readFileSync(join(root, 'tests/fixtures/released/browser-storage.json'), 'utf8'));

async function restore(reader, occasion) {
  await reader.press('Earlier versions');
  const position = (await textsOf(reader, '.versions li')).findIndex((text) => occasion.test(text));
  await reader.press('Restore', `.versions li:nth-child(${position + 1})`);
}

browserTest(
  'a hand-out says whose it is, and Open, Reset and a paste can be undone after a reload',
  async (context) => {
    const { cwd, fileOf } = handOut(context);
    const reader = await openPage(context, fileOf('ada'));
    const { page } = reader;
    await untilText(reader, '.owner', /hand-out of ada/);
    await retype(reader, FIRST, RATE);
    await untilText(reader, '.owner', /not saved to a file/);
    await runCell(reader, nth('check', 0));
    const saved = await reader.download('Save notebook');
    assert.equal(saved.name, 'a-ada.ipynb');
    assert.equal(await page.$('.unsaved'), null);
    write(join(cwd, saved.name), saved.content);

    await context.test('its saved file runs under the kernel, with its types checked', async () => {
      await KernelClient.use({ folder: cwd, scratch: cwd, environment: process.env }, async (client) => {
        const { cells } = parseNotebook(String(saved.content), saved.name);
        let result;
        for (const { source } of cells.slice(1, 5)) result = await client.execute(source, { timeoutSeconds: 120 });
        assert.deepEqual(result, { ...result, outputs: cells[4].outputs, failure: undefined });
        assert.match(result.outputs[0].text, /✓ The rate/);
      });
    });

    await upload(reader, fileOf('bo', 'ipynb'));
    await untilText(reader, 'dialog', /hand-out of bo, not of ada/);
    await reader.press('Cancel');
    assert.equal(await codeIn(reader, FIRST), RATE);
    await upload(reader, fileOf('bo', 'ipynb'));
    await page.waitForSelector('dialog[open]');
    await reader.press('Open anyway');
    assert.equal((await reader.download('Save notebook')).name, 'a-bo.ipynb');
    await page.reload();
    await untilText(reader, '.notices .grave', /hand-out of bo/);
    await reader.press('Back to mine');
    assert.equal(await codeIn(reader, FIRST), RATE);
    assert.equal(await page.$('.grave'), null);

    await upload(reader, fileOf('ada', 'ipynb'));
    await untilText(reader, 'dialog', /0 of 4 answers begun, and would replace 1 answer/);
    await reader.press('Open anyway');
    await retype(reader, nth('answer', 1), VALUE);
    await reader.press('Undo');
    assert.equal(await codeIn(reader, FIRST), RATE);
    await reader.press('Redo');
    assert.equal(await codeIn(reader, nth('answer', 1)), VALUE);

    await retype(reader, nth('answer', 1), 'pasted');
    await page.reload();
    await untilText(reader, '.notices', /not saved to a file/);
    await restore(reader, /1 of 4 answers begun1 line not on the page now: const value/);
    assert.equal(await codeIn(reader, nth('answer', 1)), VALUE);
    await reader.press('Reset');
    await reader.press('Clear');
    await page.reload();
    assert.match(await codeIn(reader, nth('answer', 1)), /YOUR CODE HERE/);
    await restore(reader, /Before Reset/);
    assert.equal(await codeIn(reader, nth('answer', 1)), VALUE);

    await page.click(`${nth('answer', 3)} .prose`);
    await page.keyboard.sendCharacter('2*3*4\n$\\beta$');
    await page.waitForSelector('.editing .prose .katex', { visible: true });
    assert.match((await textsOf(reader, '.editing .prose'))[0], /^2\*3\*4/);
  },
);

browserTest('a second tab follows the first, and keeps its outputs and its place', async (context) => {
  const reader = await openPage(context, handOut(context).fileOf('ada'));
  await retype(reader, FIRST, RATE);
  await runCell(reader, nth('check', 0));
  await reader.page.evaluate(() => scrollTo(0, 300));
  const tab = await secondTab(reader);
  await retype(tab, nth('answer', 1), VALUE);
  await tab.press('+ Code', nth('answer', 1));
  await reader.page.bringToFront();
  await reader.page.waitForSelector(`${nth('answer', 1)} + .cell:not(.check)`);
  assert.equal(await codeIn(reader, nth('answer', 1)), VALUE);
  assert.deepEqual([(await ticksOf(reader))[0], await reader.page.evaluate('scrollY')], [true, 300]);

  await tab.press('Reset');
  await tab.press('Clear');
  await tab.page.close();
  await untilText(reader, '.notices', /another tab, after Reset/);
  await reader.press('Undo');
  assert.equal(await codeIn(reader, FIRST), RATE);
});

browserTest(
  'a page says when storage is full or missing, and a full one keeps the work that it had',
  async (context) => {
    const reader = await openPage(context, handOut(context).fileOf('ada'));
    const { page } = reader;
    page.on('dialog', (dialog) => dialog.accept());
    await retype(reader, FIRST, RATE);
    await page.evaluate(() => {
      localStorage.removeItem('dsge-kit:probe');
      for (let size = 2 ** 23, key = 0; size >= 1;) {
        try {
          localStorage.setItem(key++, 'x'.repeat(size));
        } catch {
          size /= 2;
        }
      }
    });
    await reader.press('Reset');
    await reader.press('Clear');
    await untilText(reader, '.grave', /storage is full/);
    await page.reload();
    await untilText(reader, '.grave', /storage is full/);
    assert.equal(await codeIn(reader, FIRST), RATE);

    await page.evaluateOnNewDocument(
      "Object.defineProperty(window, 'localStorage', { get() { throw new DOMException('No', 'SecurityError'); } })",
    );
    await page.reload();
    await untilText(reader, '.grave', /no storage/);
    await retype(reader, FIRST, VALUE);
    await reader.press('Reset');
    await reader.press('Clear');
    await restore(reader, /Before Reset/);
    assert.equal(await codeIn(reader, FIRST), VALUE);
  },
);

browserTest('the drafts of the released pages open', async (context) => {
  const reader = await openSite(context, { 'notebooks/demo.ipynb': ['const a = 1;', 'a'] });
  const { page } = reader;
  await page.evaluate((stored) => {
    for (const [key, text] of Object.entries(stored))
      localStorage[key.replace('/site/demo.html', location.pathname)] = text;
  }, RELEASED);
  await page.reload();
  assert.equal(await codeIn(reader, cellAt(0)), 'const a = 2;');
  await reader.press('Reset');
  await page.reload();
  assert.equal(await codeIn(reader, cellAt(0)), 'const a = 1;');

  await page.goto(page.url().replace('demo.html', 'playground.html'));
  await reader.ending();
  assert.deepEqual((await reader.firstCurve()).slice(0, 3), [1, 0.5, 0.25]);

  const { fileOf } = handOut(context);
  await page.goto(pathToFileURL(fileOf('bo')).href);
  assert.match(await codeIn(reader, FIRST), /YOUR CODE HERE/);
  await page.goto(pathToFileURL(fileOf('ada')).href);
  const { cells } = await reader.savedNotebook();
  assert.deepEqual([cells.length, cells[3].source, cells[4].source], [EXAMPLE.length + 1, RATE, 'rate()']);
});

test('a student’s work goes into the hand-out whatever has become of the teacher’s cells', () => {
  const handout = withTeachersLocked(notebookOf([markdown('Text'), 'const plain = 1;', ...EXAMPLE.slice(3, 7)]));
  const [text, plain, first, check, second, last] = handout.cells;
  const cells = [
    { ...code('const plain = 2;'), id: plain.id },
    first,
    { ...first, source: RATE },
    { ...check, source: 'true' },
    { ...markdown(VALUE), id: second.id },
    answer('withdrawn', 'kept'),
  ];
  const merged = withWork(handout, { ...handout, cells }).cells;
  assert.deepEqual(
    merged.map(({ source }) => source),
    ['const plain = 2;', text.source, plain.source, RATE, check.source, VALUE, 'kept', last.source],
  );
  assert.deepEqual([merged[5].cell_type, new Set(merged.map(({ id }) => id)).size], ['code', merged.length]);
});

const firefox = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['firefox-esr', 'firefox'].map((name) => join(folder, name)))
  .find((file) => existsSync(file));

test(
  'in Firefox a draft outlasts a reload, and a hand-out that has moved says how to get the answers back',
  { skip: !firefox && 'skipped: no Firefox was found', timeout: 600_000 },
  async (context) => {
    const { cwd, fileOf } = handOut(context);
    // Puppeteer would switch off the rule by which Firefox keeps each file's storage apart.
    const extraPrefsFirefox = { 'security.fileuri.strict_origin_policy': true };
    const browser = await launch({ browser: 'firefox', executablePath: firefox, extraPrefsFirefox, timeout: 120_000 });
    context.after(() => browser.close());
    const reader = { page: await browser.newPage() };
    const { page } = reader;
    page.setDefaultTimeout(120_000);
    await page.goto(pathToFileURL(fileOf('ada')).href);
    await page.focus(`${FIRST} .cm-content`);
    await page.keyboard.type('// mine ');
    await untilText(reader, '.owner', /not saved/);
    await page.reload();
    assert.match(await codeIn(reader, FIRST), /^\/\/ mine/);

    cpSync(fileOf('ada'), join(cwd, 'moved.html'));
    await page.goto(pathToFileURL(join(cwd, 'moved.html')).href);
    await untilText(reader, '.owner', /may forget: if this file is moved[^]*Open notebook/);
    write(
      join(cwd, 'saved.ipynb'),
      readFileSync(fileOf('ada', 'ipynb'), 'utf8').replace(/throw new[^"]*/, 'return 1 / calibration.beta - 1;'),
    );
    await upload(reader, join(cwd, 'saved.ipynb'));
    await untilText(reader, '.notices', /Opened/);
    await page.$eval('.check .run', (button) => button.click());
    await page.waitForSelector('.check.passed');
  },
);

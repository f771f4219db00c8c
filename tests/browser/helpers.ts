import assert from 'node:assert/strict';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { findBrowser, NO_BROWSER, Reader, startBrowser } from '../../bench/browser';
import { runCommand } from '../helpers';
import { projectWith } from '../jupyter/projects';

let browser;
after(async () => (await browser)?.close());

/** A test that needs a browser, and says so when it is skipped. */
export function browserTest(name, action) {
  test(name, { skip: !findBrowser() && `skipped: ${NO_BROWSER}`, timeout: 600_000 }, action);
}

/** Opens a page for the length of a test, in which it must throw no error and fetch nothing. */
export async function openPage(context, file) {
  const reader = await Reader.open(await (browser ??= startBrowser()), file);
  context.after(async () => {
    await reader.close();
    assert.deepEqual(reader.problems, []);
  });
  return reader;
}

/** The same page in another tab of the reader's browser. */
export async function secondTab(reader) {
  const tab = await reader.inNewTab();
  await tab.page.goto(reader.page.url());
  return tab;
}

/** Gives files to the page's first button for files. */
export async function upload({ page }, ...files) {
  await (await page.$('input[type="file"]')).uploadFile(...files);
}

/** Builds the site of a project with these files, and opens one of its pages. */
export async function openSite(context, files, page = 'demo') {
  const cwd = projectWith(context, files);
  const { status, stderr } = runCommand(['site', '--out', 'site'], { cwd });
  assert.equal(status, 0, stderr);
  return Object.assign(await openPage(context, join(cwd, `site/${page}.html`)), { cwd });
}

/** The selector of a cell, counted from 0. */
export const cellAt = (index) => `.cells > :nth-child(${index + 1})`;

export const textsOf = ({ page }, selector) => page.$$eval(selector, (all) => all.map((one) => one.textContent));

/** Waits until some element's text matches. */
export const untilText = ({ page }, selector, pattern) =>
  page.waitForFunction(
    (where, source) => [...document.querySelectorAll(where)].some((one) => new RegExp(source).test(one.textContent)),
    { polling: 50 },
    selector,
    pattern.source,
  );

export async function chord({ page }, modifier, key) {
  await page.keyboard.down(modifier);
  await page.keyboard.press(key);
  await page.keyboard.up(modifier);
}

/** Replaces the text of the editor in an element, as by pasting. */
export async function retype(reader, within, text) {
  await reader.page.bringToFront();
  await reader.page.focus(`${within} .cm-content`);
  await chord(reader, process.platform === 'darwin' ? 'Meta' : 'Control', 'a');
  await reader.page.keyboard.sendCharacter(text);
}

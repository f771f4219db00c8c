// Remakes the manual's pictures: the gallery of figures, the figures of two pages, and a notebook's page after a run in
// Chromium. With an argument, it remakes only those of that name: figures, tutorial, constraints or notebook.
import assert from 'node:assert/strict';
import { copyFileSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Reader, startBrowser } from '../../bench/browser';
import { withScratchFolder } from '../../lib/jupyter/project';
import { root, runCommand } from '../helpers';
import { compilePages, readPage, runPage, scriptPath } from './pages';

const pictures = join(root, 'docs/pictures');

async function gallery(folder) {
  const page = readPage('docs/figures.md');
  assert.equal(compilePages(folder, [page]), '');
  await runPage(folder, page);
  const made = join(scriptPath(folder, page), '../gallery');
  mkdirSync(join(pictures, 'figures'), { recursive: true });
  for (const name of readdirSync(made).filter((file) => file.endsWith('.png'))) {
    copyFileSync(join(made, name), join(pictures, 'figures', name));
  }
}

/** The maker of the one picture of a page, which the page's own code exports as `made`. */
const figureOf = (name, made) => async (folder) => {
  const page = readPage(`docs/${name}.md`);
  assert.equal(compilePages(folder, [page]), '');
  await runPage(folder, page);
  copyFileSync(join(scriptPath(folder, page), '..', made), join(pictures, `${name}.png`));
};

async function notebookPage(folder) {
  assert.equal(runCommand(['site', 'gagnon-taylor', '--out', join(folder, 'site')]).status, 0);
  const browser = await startBrowser();
  try {
    const reader = await Reader.open(browser, join(folder, 'site/gagnon-taylor.html'));
    await reader.page.setViewport({ width: 1300, height: 1135 });
    assert.equal(await reader.runAll(), 'Finished');
    await reader.page.$eval('.js-plotly-plot', (figure) =>
      figure.scrollIntoView({ block: 'end', behavior: 'instant' }),
    );
    await reader.page.screenshot({ path: join(pictures, 'notebook.png') });
    await reader.close();
  } finally {
    await browser.close();
  }
}

void withScratchFolder(async (folder) => {
  mkdirSync(pictures, { recursive: true });
  const makers = {
    figures: gallery,
    tutorial: figureOf('tutorial', 'thesis/consumption.png'),
    constraints: figureOf('constraints', 'kink.png'),
    notebook: notebookPage,
  };
  for (const [name, make] of Object.entries(makers)) {
    if ((process.argv[2] ?? name) === name) await make(join(folder, name));
  }
});

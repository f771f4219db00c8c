import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { plainTexts } from '../../bench/browser';
import { formatNotebook } from '../../lib/jupyter/notebook-text';
import { runCommand } from '../helpers';
import { EXAMPLE } from '../classroom/example-assignment';
import { code, markdown, notebookOf, projectWith, write } from '../jupyter/projects';
import { runCell } from './handouts';
import { browserTest, cellAt, chord, openPage, openSite, retype, textsOf, untilText } from './helpers';

const printed = (source, text) => ({
  ...code(source),
  execution_count: 1,
  outputs: [{ output_type: 'stream', name: 'stdout', text }],
});

const classesOf = ({ page }, name) =>
  page.$$eval('.cell', (cells, wanted) => cells.map(({ classList }) => classList.contains(wanted)), name);

browserTest('a notebook opens on its stored outputs, fits a phone, and is saved as it came', async (context) => {
  const files = { 'data/published/demo.csv': 'table,row,column,value\n1,r,c,0.1\n' };
  const cwd = projectWith(context, {
    ...files,
    'notebooks/demo.ipynb': [
      markdown(`# Title\n## One\n## Two\n## Three\n$$${'x + '.repeat(60)}x$$`),
      `import { growth, openPaper, plot, show, tabulate } from 'dsge-kit'; // ${'wide '.repeat(40)}
       openPaper('demo').table(1).compare({ r: { c: 0.1 } });
       show(growth);
       show(tabulate({ label: Object.fromEntries([...'abcdefghijkl'].map((name) => [name, 1 / 3])) }), { title: 'Table 2. Wide' });
       plot({ lines: { a: [1, 2] } })`,
    ],
  });
  assert.equal(runCommand(['reproduce'], { cwd }).status, 0);
  const text = readFileSync(join(cwd, 'notebooks/demo.ipynb'), 'utf8');
  const reader = await openSite(context, { ...files, 'notebooks/demo.ipynb': text });
  const { page } = reader;
  for (const selector of ['.katex', 'nav.contents a', '.verdict.matches', 'figure.plot'])
    assert.ok(await page.$(selector), selector);
  await page.$eval('figure.plot', (figure) => figure.scrollIntoView());
  await page.waitForSelector('.js-plotly-plot .main-svg');
  assert.match(String((await reader.download('SVG')).content), /^<svg/);
  assert.equal(String((await reader.download('Save notebook')).content), text);

  const background = () => page.$eval('body', (body) => getComputedStyle(body).backgroundColor);
  const light = await background();
  await page.emulateMediaFeatures([{ name: 'prefers-color-scheme', value: 'dark' }]);
  assert.notEqual(await background(), light);
  await reader.press('Light or dark');
  assert.equal(await background(), light);

  await page.setViewport({ width: 360, height: 700 });
  await page.waitForFunction(() => document.documentElement.scrollWidth <= innerWidth);
  const scrolled = (table) => {
    table.scrollLeft = 1000;
    return [table.scrollLeft > 0, table.querySelector('tbody th').getBoundingClientRect().left >= 0];
  };
  assert.deepEqual(await page.$eval('[data-entry$="Wide"] table', scrolled), [true, true]);
});

browserTest('editing outdates what follows, and running a cell first runs what is due', async (context) => {
  const cells = [
    printed('let runs = 0;\nconst a = 1;', ''),
    printed('const b = a + 1;\nb', '2\n'),
    markdown('Text'),
    printed('[b, ++runs]', 'old\n'),
  ];
  const reader = await openSite(context, { 'notebooks/demo.ipynb': cells });
  const { page } = reader;
  const runLast = async () => {
    await page.focus(cellAt(3));
    await chord(reader, 'Shift', 'Enter');
    assert.equal(await reader.ending(), 'Finished');
    return (await textsOf(reader, '.outputs')).at(-1);
  };
  assert.equal(await runLast(), '[ 2, 1 ]');
  await retype(reader, cellAt(1), 'const b = a + 5;\nb');
  assert.deepEqual(await classesOf(reader, 'outdated'), [false, true, false, true]);
  assert.deepEqual(plainTexts(await reader.savedNotebook()), [[], [], [], []]);
  assert.equal(await runLast(), '[ 6, 1 ]');
  assert.deepEqual(await classesOf(reader, 'outdated'), [false, false, false, false]);

  await reader.press('+ Text', cellAt(3));
  await page.keyboard.sendCharacter('## New $x$');
  await page.keyboard.press('Escape');
  assert.ok(await page.$(`${cellAt(4)} h2 .katex`));
  await reader.press('Delete', cellAt(2));
  await reader.press('Undo');
  await reader.press('Delete', cellAt(0));

  await page.reload();
  const sources = async () => (await reader.savedNotebook()).cells.map(({ source }) => source);
  const edited = ['const b = a + 5;\nb', 'Text', '[b, ++runs]', '## New $x$'];
  assert.deepEqual(await sources(), edited);
  assert.deepEqual(await classesOf(reader, 'outdated'), [true, false, true, false]);
  assert.equal(await reader.runAll(), 'Stopped');
  await reader.press('Reset');
  await reader.press('Undo');
  assert.deepEqual(await sources(), edited);
  await reader.press('Reset');
  await page.reload();
  assert.deepEqual(
    await sources(),
    cells.map(({ source }) => source),
  );
});

browserTest('a deleted cell is withdrawn, a lesson runs alone, and the contents name its tables', async (context) => {
  const reader = await openSite(context, {
    'notebooks/demo.ipynb': [
      markdown('## Lesson'),
      "import { plot, show, tabulate } from 'dsge-kit';\nconst n = 2, list = [n];",
      "show(tabulate({ a: { n } }), { title: 'Table 1. Counts' });\nshow(plot({ title: 'Lines', lines: { list } }));",
      '[n, list]',
      markdown('## Appendix\n\n### Details'),
      "'audit'",
    ],
  });
  const last = async (count) => (await textsOf(reader, '.outputs')).slice(-count);
  await reader.press('Run lesson');
  assert.equal(await reader.ending(), 'Finished');
  assert.deepEqual(await last(2), ['[ 2, [ 2 ] ]', '']);
  assert.deepEqual(await textsOf(reader, 'nav.contents a'), [
    'Lesson',
    'Table 1. Counts',
    'Lines',
    'Appendix',
    'Details',
  ]);

  await reader.press('+ Code', cellAt(1));
  await reader.page.keyboard.sendCharacter('const n = 1000;\nlist.push(n);');
  assert.match((await textsOf(reader, '.state'))[0], /Saving leaves out the outdated outputs of 2 cells/);
  assert.equal(await runCell(reader, cellAt(4)), 'Finished');
  assert.equal((await last(2))[0], '[ 1000, [ 2, 1000 ] ]');
  await reader.press('Delete', cellAt(2));
  await runCell(reader, cellAt(3));
  assert.equal((await last(2))[0], '[ 2, [ 2 ] ]');
  assert.equal((await textsOf(reader, '.count'))[0], '[1]', 'the first cell ran once');

  await retype(reader, cellAt(3), 'n = 3');
  await runCell(reader, cellAt(3));
  assert.match((await last(2))[0], /n is a constant/);
});

browserTest('Stop ends an endless loop, and the page can run again', async (context) => {
  const reader = await openSite(context, {
    'notebooks/demo.ipynb': ['const a = 2;', "console.log('begun');\nfor (;;);", 'a * 2'],
  });
  await reader.press('Run all');
  await untilText(reader, '.outputs', /begun/);
  await reader.press('Stop');
  assert.equal(await reader.ending(), 'Stopped');
  assert.match((await textsOf(reader, '.outputs')).join('|'), /^\|begun\nInterrupted[^|]*\|$/);
  await retype(reader, cellAt(1), 'a');
  await reader.page.click(`${cellAt(2)} .run`);
  assert.equal(await reader.ending(), 'Finished');
  assert.deepEqual(await textsOf(reader, '.outputs'), ['', '2', '4']);
});

browserTest('the editor completes and explains the kit’s names, members and options', async (context) => {
  const first =
    "import { growth, perturb } from 'dsge-kit';\nconst solution = perturb(growth.with({})), { sigma } = growth.parameters;";
  const reader = await openSite(context, { 'notebooks/demo.ipynb': [first, ''] });
  const { page } = reader;
  for (const [typed, offered] of [
    ['solution.model.steadySt', /^steadyState$/],
    ['perturb(growth, { ord', /^order$/],
    ['solut', /^solution$/],
    ['sigm', /^sigma$/],
    ['gaussHerm', /^gaussHermite$/],
  ]) {
    await retype(reader, cellAt(1), ' ');
    await page.keyboard.type(typed);
    await untilText(reader, '[aria-selected] .cm-completionLabel', offered);
  }
  await untilText(reader, '.help', /gaussHermite\(.*\): Quadrature/);
  await page.click('[aria-selected]');
  assert.deepEqual(await textsOf(reader, `${cellAt(1)} .cm-line`), [
    "import { gaussHermite } from 'dsge-kit';",
    ' gaussHermite',
  ]);
  await page.keyboard.type(' + gro');
  await untilText(reader, '[aria-selected] .cm-completionLabel', /^growth$/);
  await page.keyboard.press('Enter');
  assert.equal((await textsOf(reader, `${cellAt(1)} .cm-line`))[1], ' gaussHermite + gro');
  await retype(reader, cellAt(1), 'growth.with(1');
  await page.keyboard.press('F1');
  await untilText(reader, '.help', /^with\(changes: .*\): Model/);
});

browserTest('a table is copied for a spreadsheet at full precision, with its labels as text', async (context) => {
  const reader = await openSite(context, {
    'notebooks/demo.ipynb': ["import { tabulate } from 'dsge-kit';\ntabulate({ '=1+1': { a: 1 / 3, b: -2 } })"],
  });
  await reader.runAll();
  await reader.page.click('figure.table button');
  await reader.press('+ Code');
  await reader.page.keyboard.press('v', { commands: ['Paste'] });
  assert.deepEqual(await textsOf(reader, `${cellAt(1)} .cm-line`), ['\ta\tb', `'=1+1\t${1 / 3}\t-2`, '']);
});

browserTest('a notebook’s HTML stays text and its code waits, whether it is built in or opened', async (context) => {
  const html = '</script><!--<script>document.title = "ran"</script><img src="x" onerror="document.title = \'ran\'">';
  const shown = (data, tags = {}) => ({ output_type: 'display_data', data, metadata: { 'dsge-kit': tags } });
  const table = { title: html, header: [html], labelColumns: 1, rows: [[html]], notes: [html], data: [] };
  const outputs = [
    shown({ 'text/html': html }),
    shown({ 'text/markdown': html, 'application/javascript': 'document.title = "ran"' }),
    shown({ 'text/plain': html }, { table: JSON.stringify(table) }),
    shown({ 'text/plain': html }, { table: '{', figure: '{' }),
    shown({ 'text/plain': html }, { figure: '{}' }),
    { output_type: 'error', ename: html, evalue: html, traceback: [html] },
  ];
  const cells = [
    markdown(`# Plain\n\n## ${html}\n\n[a](javascript:1)`),
    { ...code(`console.log('fresh'); // ${html}`), outputs },
  ];
  const reader = await openSite(context, {
    'notebooks/demo.ipynb': cells,
    'other (1).ipynb': cells,
    'broken.ipynb': '{',
  });
  const assertInert = async () => {
    assert.equal(await reader.page.title(), 'Plain');
    assert.deepEqual(
      await textsOf(reader, 'main :is(script, img, [href^="javascript"]), iframe:not([sandbox=""])'),
      [],
    );
    assert.equal((await textsOf(reader, '.output')).length, outputs.length);
  };
  await assertInert();
  const input = await reader.page.$('input[accept=".ipynb"]');
  await input.uploadFile(join(reader.cwd, 'broken.ipynb'));
  await untilText(reader, '.notices', /broken\.ipynb is not a valid notebook/);
  await input.uploadFile(join(reader.cwd, 'other (1).ipynb'));
  await untilText(reader, '.notices', /Opened other/);
  await assertInert();
  const { name, content } = await reader.download('Save notebook');
  assert.deepEqual([name, String(content)], ['other (1).ipynb', formatNotebook(notebookOf(cells))]);
});

browserTest('a hand-out that is solved in its page gets full marks', async (context) => {
  const cwd = projectWith(context, { 'notebooks/assignments/a.ipynb': EXAMPLE, 'roster.csv': 'id\nada\nbo\n' });
  assert.equal(runCommand(['assign', 'a', '--roster', 'roster.csv', '--out', 'out'], { cwd }).status, 0);
  const file = readFileSync(join(cwd, 'out/ada/a.html'), 'utf8');
  assert.ok(file.length < 5e6 && !/const secret|Patience is|1 \/ \(1 - beta\)/.test(file));

  const reader = await openPage(context, join(cwd, 'out/ada/a.html'));
  const answers = await reader.page.$$eval('.cell', (cells) =>
    cells.flatMap((cell, index) => (cell.matches('.answer') ? [index] : [])),
  );
  const solutions = EXAMPLE.filter(({ metadata }) => metadata.nbgrader?.solution).map(({ source }) => source);
  await retype(reader, cellAt(answers[1]), solutions[1]);
  assert.equal(await reader.runAll(), 'Finished');
  assert.match((await textsOf(reader, '.state'))[0], /1 of 3 checks passed/);
  await retype(reader, '.check', 'locked');
  assert.doesNotMatch((await textsOf(reader, '.check .cm-content'))[0], /locked/);

  // The page lets a wrong type pass, so the grader must too.
  solutions[0] += '\nconst label: string = 1;';
  await reader.page.click(`${cellAt(answers[3])} .prose`);
  for (const [at, index] of answers.entries()) await retype(reader, cellAt(index), solutions[at]);
  await reader.runAll();
  assert.match((await textsOf(reader, '.state'))[0], /3 of 3 checks passed/);
  const { name, content } = await reader.download('Save notebook');
  write(join(cwd, 'in/ada', name), content);
  const graded = runCommand(['grade', 'a', 'in', '--roster', 'roster.csv', '--out', 'grades.csv'], { cwd });
  assert.equal(graded.status, 0, graded.stderr);
  assert.match(readFileSync(join(cwd, 'grades.csv'), 'utf8'), /^ada,7,7,.*left to teacher/m);

  await reader.page.goto(reader.page.url().replace('/ada/', '/bo/'));
  assert.match((await textsOf(reader, '.answer'))[0], /YOUR CODE HERE/);
});

import assert from 'node:assert/strict';
import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { disagreements } from '../../lib/jupyter/check-results';
import { readNotebook } from '../../lib/jupyter/notebook';
import { formatNotebook } from '../../lib/jupyter/notebook-text';
import { notebookNames } from '../../lib/jupyter/project';
import { isTypeChecked, markTypeChecked } from '../../lib/jupyter/type-checked';
import { root, runCommand, temporaryFolder } from '../helpers';
import { isRunning, markdown, notebookOf, projectWith, snapshot, startCommand, until, write } from './projects';

const HEADER = 'table,row,column,published,computed,standard_error,verdict,note\n';
const results = (...rows) => `${HEADER}${rows.join('\n')}\n`;

/** A cell that writes a results file as a paper's scorecard does, without the time that loading danfo takes. */
const scoring = (paper, value) => `import * as fs from 'node:fs';
fs.mkdirSync(process.env.DSGE_KIT_OUTPUT + '/data/results', { recursive: true });
fs.writeFileSync(process.env.DSGE_KIT_OUTPUT + '/data/results/${paper}.csv', ${JSON.stringify(results(`1,a,b,0.5,${value},,matches,`))});
console.log('scored');`;

test('reproduce stores outputs, gives the same bytes again, and checks them', (context) => {
  const cwd = projectWith(context, {
    'notebooks/one.ipynb': [markdown('# One'), scoring('one', 0.5), ''],
    'notebooks/two.ipynb': [scoring('two', 0.51)],
  });
  const first = runCommand(['reproduce'], { cwd });
  assert.equal(first.status, 0, first.stderr);
  assert.match(first.stdout, /one +1 +1 +0[^]*two +1 +1 +0[^]*Total +2 +2/);
  const { cells, metadata } = readNotebook(join(cwd, 'notebooks/one.ipynb'));
  assert.deepEqual(cells[1].outputs, [{ output_type: 'stream', name: 'stdout', text: 'scored\n' }]);
  assert.equal(metadata.kernelspec.name, 'dsge-kit');

  const before = snapshot(cwd);
  const out = temporaryFolder(context);
  assert.equal(runCommand(['reproduce', '--jobs', '1', '--out', out], { cwd: join(cwd, 'notebooks') }).status, 0);
  assert.deepEqual(snapshot(out), before);

  write(join(cwd, 'data/results/two.csv'), results('1,a,b,0.5,0.52,,matches,'));
  const edited = snapshot(cwd);
  const check = runCommand(['reproduce', '--check'], { cwd });
  assert.equal(check.status, 1);
  assert.match(check.stderr, /one: ran in .* and agrees/);
  assert.match(check.stderr, /table 1, row "a", column "b": the value was 0.52 and is now 0.51/);
  assert.deepEqual(snapshot(cwd), edited);
});

test('run times alone rewrite no notebook, and guides run when they are named or checked', (context) => {
  const timed = "import { show } from 'dsge-kit';\nshow(String(Math.random()), { timing: true });";
  const cwd = projectWith(context, {
    'notebooks/a.ipynb': [timed],
    'notebooks/guides/g.ipynb': ['throw new Error("in the guide")'],
  });
  assert.equal(runCommand(['reproduce'], { cwd }).status, 0);
  const before = snapshot(cwd);
  assert.equal(runCommand(['reproduce'], { cwd }).status, 0);
  assert.deepEqual(snapshot(cwd), before);
  assert.match(
    runCommand(['reproduce', 'a', 'guides', '--times'], { cwd }).stderr,
    /guides\/g.ipynb, cell 1[^]*in the guide/,
  );
  assert.notDeepEqual(snapshot(cwd), before);
  assert.match(runCommand(['reproduce', '--check'], { cwd }).stderr, /guides\/g: failed/);
});

test('types are checked until a notebook has passed, again once it is edited, and always by --check', (context) => {
  const cwd = projectWith(context, { 'notebooks/a.ipynb': ['const one: number = 1;'] });
  const file = join(cwd, 'notebooks/a.ipynb');
  assert.equal(runCommand(['reproduce'], { cwd }).status, 0);
  assert.ok(isTypeChecked(readNotebook(file)));

  write(file, readFileSync(file, 'utf8').replace('one: number', 'one: string'));
  const mistake = /CompileError: 1:7 - Type 'number' is not assignable to type 'string'/;
  assert.match(runCommand(['reproduce'], { cwd }).stderr, mistake);

  // Only a false record can show that the check is skipped.
  write(file, formatNotebook(markTypeChecked(readNotebook(file), readNotebook(file))));
  assert.equal(runCommand(['reproduce'], { cwd }).status, 0);
  assert.match(runCommand(['reproduce', '--check'], { cwd }).stderr, mistake);
});

test('the papers can skip the check, but not a notebook whose types depend on other files', () => {
  const canSkip = (notebook) => isTypeChecked(markTypeChecked(notebook, notebook));
  for (const paper of notebookNames(join(root, 'notebooks'))) {
    assert.ok(canSkip(readNotebook(join(root, 'notebooks', `${paper}.ipynb`))), paper);
  }
  for (const source of ["import {\n  β,\n} from './own';", 'await import("other");', "import './own'"]) {
    assert.ok(!canSkip(notebookOf([source])), source);
  }
});

test('the check finds a changed verdict and a missing row or file', (context) => {
  const file = 'data/results/p.csv';
  const root = projectWith(context, {
    [file]: results('1,a,x,1,1,,matches,', '1,b,x,1,1,,matches,', '1,n,x,-3,-14.7,,differs,Off by 11.7'),
  });
  const staging = projectWith(context, {
    [file]: results('1,a,x,1,1,0.1,close,', '1,c,x,1,1,,matches,', '1,n,x,-3,-15.1,,differs,Off by 12.1'),
    'figures/p/figure-1.svg': '',
  });
  assert.deepEqual(disagreements(root, staging, file), [
    'figures/p/figure-1.svg is missing from the project',
    'table 1, row "a", column "x": the standard error was empty and is now 0.1; the verdict was matches and is now close',
    'table 1, row "c", column "x": missing from data/results/p.csv',
    'table 1, row "b", column "x": no longer computed',
  ]);
  rmSync(join(staging, file));
  assert.match(disagreements(root, staging, file).at(-1), /no longer writes/);
});

test('an error, a dead kernel and a time-out are reported, and change no file', (context) => {
  const cwd = projectWith(context, {
    'notebooks/error.ipynb': [markdown('# Title'), scoring('error', 0.5), 'throw new Error("no root");'],
    'notebooks/dead.ipynb': ['process.exit(3);'],
    'notebooks/endless.ipynb': ['for (;;);'],
  });
  const before = snapshot(cwd);
  const failed = runCommand(['reproduce', 'error', 'dead'], { cwd });
  assert.equal(failed.status, 1);
  assert.match(failed.stderr, /notebooks\/error.ipynb, cell 3 of 3 \(throw .*\):\n {2}Error: no root/);
  assert.match(failed.stderr, /notebooks\/dead.ipynb, cell 1 of 1 .*\n {2}The kernel died \(exit code 3\)/);
  assert.match(runCommand(['reproduce', 'endless', '--timeout', '1'], { cwd }).stderr, /did not finish within 1 s/);
  assert.deepEqual(snapshot(cwd), before);
});

for (const signal of ['SIGINT', 'SIGTERM', 'SIGKILL']) {
  test(`${signal} leaves no process and no file behind`, { skip: process.platform === 'win32' }, async (context) => {
    const [marks, scratch] = [temporaryFolder(context), temporaryFolder(context)];
    const pids = join(marks, 'pids');
    const endless = `const child = require('node:child_process').spawn('sleep', ['100']);
      fs.writeFileSync(${JSON.stringify(pids)}, process.pid + ' ' + child.pid);
      for (;;);`;
    const cwd = projectWith(context, { 'notebooks/a.ipynb': [scoring('a', 0.5), endless] });
    const before = snapshot(cwd);
    const { child, ended } = startCommand(['reproduce'], { cwd, env: { ...process.env, TMPDIR: scratch } });
    await until(() => existsSync(pids) && readFileSync(pids, 'utf8') !== '', 'the cell to start');
    child.kill(signal);
    assert.equal((await ended).signal, signal);
    await until(() => !readFileSync(pids, 'utf8').split(' ').map(Number).some(isRunning), 'the processes to end');
    assert.deepEqual(snapshot(cwd), before);
    assert.deepEqual(readdirSync(scratch), []);
  });
}

test('cells that the user saves during a run survive it', async (context) => {
  const waiting = `import * as fs from 'node:fs';
    fs.writeFileSync('started', '');
    while (!fs.existsSync('saved'));
    console.log('done');`;
  const cwd = projectWith(context, { 'notebooks/a.ipynb': [waiting, '1'] });
  const { ended } = startCommand(['reproduce'], { cwd });
  await until(() => existsSync(join(cwd, 'notebooks/started')), 'the cell to start');
  write(join(cwd, 'notebooks/a.ipynb'), [markdown('My note'), waiting, '2']);
  write(join(cwd, 'notebooks/saved'), '');
  assert.match((await ended).stderr, /edited during the run/);
  const { cells } = readNotebook(join(cwd, 'notebooks/a.ipynb'));
  const found = cells.map((cell) => [cell.source, cell.outputs?.[0]?.text]);
  assert.deepEqual(found, [
    ['My note', undefined],
    [waiting, 'done\n'],
    ['2', undefined],
  ]);
});

test('bad usage is refused before anything runs', (context) => {
  const cwd = projectWith(context, { 'notebooks/aruoba.ipynb': ['1'], 'notebooks/broken.ipynb': '{', file: '' });
  const other = projectWith(context, { 'notebooks/aruoba.ipynb': ['2'] });
  for (const [args, message, folder = cwd] of [
    [['arouba'], /Did you mean "aruoba"/],
    [[], /notebooks\/broken.ipynb is not a valid notebook/],
    [['aruoba', '--check', '--out', 'x'], /takes no --out/],
    [['aruoba', '--out', 'file/x'], /is a file, not a folder/],
    [['aruoba', '--out', other], /has cells of its own/],
    [[], /dsge-kit init/, temporaryFolder(context)],
  ]) {
    const { status, stderr } = runCommand(['reproduce', ...args], { cwd: folder });
    assert.match(stderr, message);
    assert.equal(status, 2);
  }
});

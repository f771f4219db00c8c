import assert from 'node:assert/strict';
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { root, runCommand, temporaryFolder } from '../helpers';
import { EXAMPLE } from '../classroom/example-assignment';
import { markdown, notebookOf, projectWith, until, write } from '../jupyter/projects';

const read = (...path) => readFileSync(join(...path), 'utf8');
const pagesIn = (...path) => readdirSync(join(...path)).filter((name) => name.endsWith('.html'));
const dataOf = (page) => JSON.parse(/data-name="page">(.*)<\/script>/.exec(page)[1]);

test('a site has an index with the scorecard, and pages that read without their script', (context) => {
  const cwd = projectWith(context, {
    'notebooks/a.ipynb': [
      markdown('# A <b> & $x$\n\nBy someone. See [b](b%20%231.ipynb#Two).\n\n## 1\n\n## 2\n\n## 2'),
      '1 < 2',
    ],
    'notebooks/b #1.ipynb': [],
    'data/results/a.csv': 'table,row,column,published,computed,standard_error,verdict,note\n1,r,c,1,1,,matches,\n',
  });
  assert.equal(runCommand(['site', '--out', 'site'], { cwd }).status, 0);
  assert.deepEqual(pagesIn(cwd, 'site'), ['a.html', 'b #1.html', 'index.html', 'playground.html']);
  assert.match(
    read(cwd, 'site/index.html'),
    /A &lt;b&gt;[^]*By someone[^]*"b%20%231\.html"[^]*Scorecard[^]*"a\.html">a<\/a><\/th><td[^>]*>1</,
  );
  const page = read(cwd, 'site/a.html');
  assert.match(page, /href="#2-2"[^]*class="katex"[^]*href="b%20%231\.html#Two"[^]*id="2-2"[^]*1 &lt; 2/);
  assert.doesNotMatch(page.replace(/<script[^]*/, ''), /(src|href)="http|url\((?!data:)/);

  assert.equal(runCommand(['site', '--out', 'site'], { cwd }).status, 0);
  assert.equal(read(cwd, 'site/a.html'), page);
  write(join(cwd, 'site/index.html'), 'mine');
  assert.match(runCommand(['site', 'a', '--out', 'site'], { cwd }).stderr, /Nothing was written.*index\.html/);
});

test('a site has the guides, and its index follows the order and the findings that the notebooks state', (context) => {
  const stating = (labels, cells) => JSON.stringify({ ...notebookOf(cells), metadata: { 'dsge-kit': labels } });
  const cwd = projectWith(context, {
    'notebooks/a.ipynb': [markdown('[Begin](guides/start.ipynb) or [try](assignments/z.ipynb)')],
    'notebooks/z.ipynb': stating({ order: 1, finding: 'Order *two* wins.' }, [markdown('A citation.')]),
    'notebooks/guides/start.ipynb': stating({ order: 0 }, [markdown('[On](../z.ipynb#x)'), "'../../data/own.csv'"]),
    'data/own.csv': 'x',
  });
  assert.equal(runCommand(['site', '--out', 'site'], { cwd }).status, 0);
  assert.match(read(cwd, 'site/index.html'), /"start\.html"[^]*"z\.html">z<.*Order <em>two<\/em> wins[^]*"a\.html"/);
  assert.match(read(cwd, 'site/a.html'), /<a href="start\.html">Begin<\/a> or <a>try/);
  const guide = read(cwd, 'site/start.html');
  assert.match(guide, /href="z\.html#x"/);
  assert.deepEqual(Object.keys(dataOf(guide).files), ['../data/own.csv']);
  assert.equal(runCommand(['site', 'start', '--out', 'one'], { cwd }).status, 0);
  assert.deepEqual(pagesIn(cwd, 'one'), ['index.html', 'playground.html', 'start.html']);
});

test('building a site loads no development dependency', (context) => {
  const cwd = projectWith(context, {
    'notebooks/a.ipynb': [markdown('$x$')],
    'list.cjs': "process.on('exit', () => console.log(Object.keys(require.cache).join('\\n')));",
  });
  const env = { ...process.env, NODE_OPTIONS: '--require ./list.cjs' };
  const { stdout } = runCommand(['site', '--out', 'site'], { cwd, env });
  const loaded = stdout.replaceAll('\\', '/').match(/node_modules\/(@[^/]+\/)?[^/]+/g);
  const { packages } = JSON.parse(read(root, 'package-lock.json'));
  assert.ok(loaded.includes('node_modules/katex'));
  assert.deepEqual(
    loaded.filter((name) => packages[name]?.dev),
    [],
  );
});

test('a page carries the files that its cells name, and nothing private', (context) => {
  const outside = projectWith(context, { 'secret.txt': 'x' });
  const names = ['m.mod', '../data/own.csv', '../.env', 'link.txt', 'assignments/notes.txt', 'other'];
  const cwd = projectWith(context, {
    'notebooks/a.ipynb': [JSON.stringify(names)],
    'notebooks/m.mod': 'calibrate;',
    ...Object.fromEntries(
      ['calibrate.m', 'm_steadystate.m', 'unnamed.m', 'assignments/notes.txt', '../.env', '../data/own.csv'].map(
        (name) => [`notebooks/${name}`, 'x'],
      ),
    ),
    'data/published/other.csv': Buffer.from('\uFEFFé', 'utf16le'),
    'data/published/unnamed.csv': 'x',
  });
  if (process.platform !== 'win32') symlinkSync(join(outside, 'secret.txt'), join(cwd, 'notebooks/link.txt'));
  const { stdout, stderr } = runCommand(['site', '--out', 'site'], { cwd });
  const { files } = dataOf(read(cwd, 'site/a.html'));
  const carried = [
    'data/own.csv',
    'data/published/other.csv',
    'notebooks/calibrate.m',
    'notebooks/m.mod',
    'notebooks/m_steadystate.m',
  ];
  assert.deepEqual(Object.keys(files).sort(), carried);
  assert.equal(String(Buffer.from(files['data/published/other.csv'], 'base64')), 'é');
  assert.match(stdout, /hold these files.*m\.mod.*own\.csv/);
  assert.match(stderr, /\.env, which is private/);
});

test('site takes a notebook from anywhere, and refuses what it must not publish', (context) => {
  const cwd = temporaryFolder(context);
  for (const [name, content] of Object.entries({ own: ['1'], Index: ['1'], solved: EXAMPLE, broken: '{' }))
    write(join(cwd, `${name}.ipynb`), content);
  for (const [words, message] of [
    [['Index.ipynb'], /Two pages would be named Index\.html/],
    [['own.ipynb', 'solved.ipynb'], /holds solutions/],
    [['broken.ipynb'], /not a valid notebook/],
    [['./none.ipynb'], /does not exist/],
    [[], /dsge-kit init/],
  ]) {
    const { status, stderr } = runCommand(['site', ...words, '--out', 'site'], { cwd });
    assert.match(stderr, message);
    assert.ok(status === 2 && !existsSync(join(cwd, 'site')));
  }
  runCommand(['site', 'own.ipynb', '--out', 'site'], { cwd });
  assert.deepEqual(pagesIn(cwd, 'site'), ['index.html', 'own.html', 'playground.html']);
});

test(
  'lab registers the kernel, and opens Jupyter or else the pages',
  { skip: process.platform === 'win32' },
  async (context) => {
    const cwd = projectWith(context, { 'notebooks/a.ipynb': ['1'], browser: '#!/bin/sh\necho "$1" > opened\n' });
    chmodSync(join(cwd, 'browser'), 0o755);
    const env = { PATH: cwd, JUPYTER_DATA_DIR: cwd, BROWSER: 'browser' };
    const without = runCommand(['lab'], { cwd, env });
    assert.equal(without.status, 0);
    assert.match(without.stdout, /Jupyter was not found.*file:.*dsge-kit-site\/index\.html/);
    assert.match(without.stderr, /pip install jupyterlab/);
    await until(() => existsSync(join(cwd, 'opened')) && read(cwd, 'opened').endsWith('index.html\n'), 'the browser');
    assert.ok(pagesIn(cwd, 'dsge-kit-site').includes('a.html'));
    const { argv } = JSON.parse(read(cwd, 'kernels/dsge-kit/kernel.json'));
    assert.ok(existsSync(argv[0]) && existsSync(argv[1]));

    write(join(cwd, 'jupyter'), '#!/bin/sh\n[ "$1" = notebook ] && echo "$@"\n');
    chmodSync(join(cwd, 'jupyter'), 0o755);
    assert.match(runCommand(['lab'], { cwd, env }).stdout, /^notebook --ip=127.0.0.1/);
  },
);

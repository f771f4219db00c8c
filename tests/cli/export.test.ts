import { read as readWorkbook } from '@e965/xlsx';
import { strFromU8, unzipSync } from 'fflate';
import assert from 'node:assert/strict';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { exportFigure, exportTable } from '../../lib/export/files';
import { plot } from '../../lib/report/figures/plot';
import { show } from '../../lib/report/show';
import { root, runCommand, temporaryFolder } from '../helpers';
import { captureOutputs, folderWith } from '../report/helpers';

const RESULTS = 'table,row,column,published,computed,standard_error,verdict,note\n1,a,b,1.0,1,,matches,\n';
const read = (...path) => readFileSync(join(...path), 'utf8');

function project(context, outputs) {
  const stored = outputs.map(({ data, metadata }) => ({ output_type: 'display_data', data, metadata }));
  const cells = [
    { cell_type: 'markdown', source: '# Demo\n\n$\\beta$' },
    { cell_type: 'code', source: 'a < b', execution_count: 1, outputs: stored },
  ];
  return folderWith(context, {
    'data/published/demo.csv': '',
    'data/results/demo.csv': RESULTS,
    'notebooks/demo.ipynb': JSON.stringify({ nbformat: 4, cells }),
  });
}

test('export writes every stored figure and table, and one page with the scorecard first', (context) => {
  const outputs = captureOutputs(context);
  show(plot({ x: [1, 2], lines: { '=1+1': [0.5, NaN] } }), { name: 'figure-1' });
  show({ '<b>': { '50%_a': 1 / 3 } }, { title: '../x' });
  show({ a: 1 }, { title: 'X' });
  outputs.push({ data: { 'text/html': '<script>1</script>' }, metadata: {} });
  const cwd = project(context, outputs);
  const { status, stderr } = runCommand(['export', '--out', 'out', '--width', '4', '--dpi', '50'], { cwd });
  assert.equal(status, 0, stderr);
  assert.equal(
    readdirSync(join(cwd, 'out/demo')).join(' '),
    'figure-1.csv figure-1.pdf figure-1.png figure-1.svg x-2.csv x-2.md x-2.tex x.csv x.md x.tex',
  );
  assert.equal(readFileSync(join(cwd, 'out/demo/figure-1.png')).readUInt32BE(16), 200);
  assert.equal(read(cwd, 'out/demo/figure-1.csv'), "panel,series,x,y,upper\n1,'=1+1,1,0.5,\n1,'=1+1,2,,\n");
  assert.equal(read(cwd, 'out/demo/x.csv'), `,50%_a\n<b>,${1 / 3}\n`);
  assert.match(read(cwd, 'out/demo/x.tex'), /\\toprule\n & 50\\%\\_a/);
  assert.match(read(cwd, 'out/demo/x.md'), /\| \\<b\\> \| 0\.33333 \|/);
  const page = read(cwd, 'out/report.html');
  assert.match(page, /Scorecard[^]*>demo<\/th>[^]*<h1>Demo[^]*class="katex"[^]*a &lt; b[^]*data:image\/svg/);
  assert.doesNotMatch(page, /<script|src="(?!data:)/);
  const links = [...page.matchAll(/<a href="([^"]*)"/g)].map(([, address]) => address);
  const leads = (link) =>
    link[0] === '#' ? page.includes(`id="${link.slice(1)}"`) : existsSync(join(cwd, 'out', link));
  assert.deepEqual(
    links.filter((link) => !leads(link)),
    [],
  );
  assert.ok(['demo/figure-1.pdf', 'scorecard.tex', '#exhibit:demo/figure-1'].every((link) => links.includes(link)));
  assert.match(page, /List of figures[^]*List of tables[^]*<figcaption>figure-1</);
});

test('export replaces its own files, and never one of the user’s', (context) => {
  const cwd = project(context, [{ data: { 'text/plain': 'one' } }]);
  const run = (out) => runCommand(['export', '--out', out], { cwd });
  writeFileSync(join(cwd, 'report.html'), 'mine');
  assert.match(run('.').stderr, /Nothing was written.*report\.html/);
  assert.ok(read(cwd, 'report.html') === 'mine' && !existsSync(join(cwd, 'scorecard.csv')));
  assert.equal(run('report.html').status, 2);

  assert.equal(run('out').status, 0);
  writeFileSync(join(cwd, 'data/results/demo.csv'), RESULTS.replace('matches', 'close'));
  assert.equal(run('out').status, 0);
  assert.match(read(cwd, 'out/scorecard.csv'), /demo,1,0,0,1/);
  writeFileSync(join(cwd, 'out/scorecard.tex'), 'edited');
  assert.deepEqual([run('out').status, read(cwd, 'out/scorecard.tex')], [2, 'edited']);
});

test('export does not score a changed calibration, and refuses what has not run or is damaged', (context) => {
  const run = (cwd) => runCommand(['export', '--out', 'out'], { cwd });
  const tagged = (tags) => project(context, [{ data: {}, metadata: { 'dsge-kit': tags } }]);
  const changed = tagged({ calibrationChanged: true });
  assert.match(run(changed).stderr, /changed calibration/);
  assert.match(read(changed, 'out/report.html'), /No paper is scored/);
  assert.match(run(project(context, [])).stderr, /no outputs.*reproduce demo/);
  assert.match(run(tagged({ table: '{}' })).stderr, /damaged.*reproduce demo/);
});

test('a cell exports a figure or a frame in the same forms', (context) => {
  const folder = folderWith(context, { 'mine.tex': 'mine' });
  exportFigure(plot({ lines: { a: [1, 2] } }), join(folder, 'f.pdf'), { dpi: 50 });
  for (const decimals of [1, 2]) exportTable({ a: { b: 0.126 } }, join(folder, 't'), { decimals });
  assert.match(read(folder, 't.md'), /0\.13/);
  assert.throws(() => exportTable({ a: { b: 1 } }, join(folder, 'mine')), /Nothing was written/);
  assert.equal(readdirSync(folder).slice(1).join(' '), 'f.csv f.pdf f.png f.svg mine.tex t.csv t.md t.tex');
});

/** A project whose notebook was run by the first release. */
const STORED = join(root, 'tests/fixtures/released/stored');
const exportStored = (out, ...flags) => runCommand(['export', '--out', out, ...flags], { cwd: STORED });

test('a notebook of the first release gives plain tables, Word, Excel and a page with section links', (context) => {
  const out = temporaryFolder(context);
  const { status, stderr } = exportStored(out, '--dpi', '50');
  assert.equal(status, 0, stderr);
  assert.equal(
    read(out, 'tiny/table-1-plain.csv'),
    '\uFEFF,sd(C) / sd(Y),E∞\nβ = 0.5,0.50123456789,0.00123\nθ = −10,-0.9,\n',
  );
  assert.equal(read(out, 'tiny/table-2-plain.csv'), ',Linear,Chebyshev\nmean,1.01,2.5\n');
  const latex = read(out, 'tiny/table-1-plain.tex');
  assert.match(latex, /\\label\{tab:tiny-table-1-plain\}[^]*\$\\beta\$ = 0\.5 & 0\.501 & 1\.23e\$-\$3/);
  assert.doesNotMatch(latex, /matches|differs|0\.71/);
  assert.match(read(out, 'tiny/figure-1.csv'), /Exact,3,9/);

  const { SheetNames, Sheets } = readWorkbook(readFileSync(join(out, 'tables.xlsx')));
  assert.equal(
    SheetNames.join(),
    'Contents,scorecard,tiny table-1-plain,tiny table-1,tiny table-2-plain,tiny table-2,tiny own,tiny scorecard',
  );
  const { D3, E3, G3 } = Sheets['tiny table-1'];
  assert.deepEqual([D3.v, D3.w, E3.v, G3.v], [0.5, '0.50', 0.50123456789, 'matches']);
  const word = strFromU8(unzipSync(readFileSync(join(out, 'report.docx')))['word/document.xml']);
  assert.deepEqual([word.match(/<w:tbl>/g).length, word.match(/<w:drawing>/g).length], [7, 1]);

  const page = read(out, 'report.html');
  assert.match(page, /<a href="#Scorecard-2">the scorecard/);
  for (const [, id] of page.matchAll(/href="#([^"]*)"/g)) assert.ok(page.includes(`id="${id}"`), id);
  const phone = /<source media="[^"]*max-width[^>]*base64,([^"]*)/.exec(page)[1];
  assert.match(Buffer.from(phone, 'base64').toString(), /^<svg[^>]* width="345.6"/);
});

test('--only writes one figure or table, in the font and size asked for', (context) => {
  const out = temporaryFolder(context);
  const listing = () => readdirSync(out, { recursive: true }).sort().slice(2).join(' ').replaceAll(/tiny./g, '');
  assert.equal(exportStored(out, '--only', 'tiny/figure-1', '--width', '85mm', '--font', 'serif').status, 0);
  assert.equal(listing(), 'figure-1.csv figure-1.pdf figure-1.png figure-1.svg');
  assert.match(read(out, 'tiny/figure-1.svg'), /width="321.26"[^]*DejaVu Serif/);
  assert.equal(exportStored(out, '--only', 'table-2.tex').status, 0);
  assert.match(listing(), /svg table-2-plain.csv table-2-plain.docx .* table-2.tex table-2.xlsx$/);
  assert.match(exportStored(out, '--only', 'tiny/figure-2').stderr, /tiny\/figure-1/);
});

test('a folder, a size or a font that will not do is refused before any notebook is read', (context) => {
  const cwd = folderWith(context, { file: '', 'data/published/demo.csv': '', 'notebooks/demo.ipynb': 'no notebook' });
  for (const [flags, message] of [
    ['--out file/inside', /file.*folder/],
    ['--out out --width 85', /write 85mm/],
    ['--out out --font missing.ttf', /"missing.ttf" is not a file/],
  ] as const) {
    const { status, stderr } = runCommand(['export', ...flags.split(' ')], { cwd });
    assert.equal(status, 2);
    assert.match(stderr, message);
  }
  assert.ok(!existsSync(join(cwd, 'out')));
});

test('a cell gives a figure a new title, and a table a label that any LaTeX takes', (context) => {
  const folder = temporaryFolder(context);
  exportFigure(plot({ title: 'Old', lines: { a: [1, 2] } }), join(folder, 'f'), { dpi: 50, title: 'New' });
  assert.deepEqual(read(folder, 'f.svg').match(/>(Old|New)</g), ['>New<']);
  const labels = ['σ}%', 'β}%'].map((name) => {
    exportTable({ a: { b: 1 } }, join(folder, name), { title: 'T' });
    return /\\label\{(.*)\}$/m.exec(read(folder, `${name}.tex`))[1];
  });
  assert.ok(labels[0] !== labels[1] && labels.every((label) => /^tab:[\w-]+$/.test(label)), String(labels));
});

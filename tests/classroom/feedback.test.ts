import assert from 'node:assert/strict';
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { writtenHtml } from '../../lib/export/html/written';
import { runCommand } from '../helpers';
import { code, projectWith, write } from '../jupyter/projects';
import { EXAMPLE } from './example-assignment';

test('a written answer keeps its asterisks and its lines, and may still have emphasis, lists and mathematics', () => {
  for (const text of ['2*3*4', 'beta*E_t*x', 'x**2 + y**2', '(a)*(b)*(c)', 'k* and c*', 'a *b*c', 'f(*a*)', '2*x**2*y'])
    assert.equal(writtenHtml(text), `<p>${text}</p>\n`);
  assert.equal(writtenHtml('a = 1\nb = 2'), '<p>a = 1<br>\nb = 2</p>\n');
  assert.equal(writtenHtml('**No**, it *falls*.'), '<p><strong>No</strong>, it <em>falls</em>.</p>\n');
  assert.match(writtenHtml('- $k^* = a*b$\n- `a*b*c`'), /<li><span class="katex[^]*<code>a\*b\*c<\/code>/);

  const term = fc.constantFrom('x', '2', 'E_t', '(1-b)', 'c_{t+1}', 'f(k)');
  const operator = fc.constantFrom('*', '**', ' * ', ' + ', '/');
  const formula = fc.tuple(term, fc.array(fc.tuple(operator, term))).map((parts) => parts.flat(2).join(''));
  fc.assert(
    fc.property(formula, (text) => writtenHtml(text) === `<p>${text}</p>\n`),
    { seed: 1, numRuns: 500 },
  );
});

test('feedback typesets what the student showed, gives hints, and has each mark beside its answer', (context) => {
  const shows = `import { growth, plot, show } from 'dsge-kit';
    show(plot({ x: [0, 1], lines: { Output: [1, 2] } }));
    show({ '<b>': { sd: 1.25 } });
    growth`;
  const picture = { output_type: 'display_data', data: { 'image/png': 'c2F2ZWQ=' }, metadata: {} };
  const cells = [
    ...EXAMPLE.with(5, { ...EXAMPLE[5], source: 'const value = (beta) => (1 - beta) ^ -1;' }).slice(0, -1),
    { ...code(shows), id: 'shows' },
    { ...code('plotOfMyOwn()'), id: 'fails', outputs: [picture] },
    {
      ...EXAMPLE[9],
      source: 'beta*E_t*x\n2*3*4 ![](attachment:a.png)',
      attachments: { 'a.png': { 'image/png': 'cGFzdGVk' } },
    },
  ];
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': EXAMPLE,
    'class.csv': 'id\nada',
    'in/ada/a.ipynb': cells,
  });
  const grade = (from = '', to = '') => {
    if (from) write(join(cwd, 'grades.csv'), readFileSync(join(cwd, 'grades.csv'), 'utf8').replace(from, to));
    runCommand(['grade', 'a', 'in', '--roster', 'class.csv', '--out', 'grades.csv'], { cwd });
    rmSync(join(cwd, 'in/ada'), { recursive: true, force: true });
    return readFileSync(join(cwd, 'grades-feedback/ada.html'), 'utf8').split('<!-- notebook -->')[1];
  };
  const page = grade();
  assert.match(page, /<img src="data:image\/png;base64,iVBOR[^]*<table[^]*&lt;b&gt;[^]*1\.25[^]*class="katex-display"/);
  assert.match(page, /As saved in your notebook[^]*base64,c2F2ZWQ=/);
  assert.match(page, /Half: got -1[^<]*Hint: The cell of `value` has a `\^`/);
  assert.match(page, /beta\*E_t\*x<br>\n2\*3\*4 <img src="data:image\/png;base64,cGFzdGVk"/);

  const marksOn = (text) =>
    [...text.matchAll(/([\w-]+)[^<>]*<\/p><p class="mark">([^<]*)/g)].map(([, ...mark]) => mark.join(' '));
  assert.deepEqual(marksOn(grade('1,0,4,left to teacher', '1,1,4,2: a <sign> is wrong')), [
    'exercise-2-check From your teacher: 1 of 2.',
    'exercise-3-written From your teacher: 2 of 3. a &lt;sign&gt; is wrong',
  ]);
  const summary = readFileSync(join(cwd, 'grades-feedback/ada.html'), 'utf8').split('<!-- notebook -->')[0];
  assert.match(summary, /exercise-3-written<\/t[dh]>\s*<td[^>]*>2<\/td>/);
  assert.deepEqual(marksOn(grade('1,1,4,2: a <sign> is wrong', '1,,4,3')), [
    'exercise-3-written From your teacher: 3 of 3.',
  ]);
});

import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { calibrate } from '../../lib/classroom/calibration';
import { readNotebook } from '../../lib/jupyter/notebook';
import { filesUnder } from '../../lib/jupyter/project';
import { runCommand, temporaryFolder } from '../helpers';
import { markdown, projectWith, write } from '../jupyter/projects';
import { EXAMPLE, answer, checked, given } from './example-assignment';

const SETUP = given(
  'setup',
  `import { readFileSync, writeFileSync } from 'node:fs';
  import { check, exportTable, readDynare, readFrame } from 'dsge-kit';
  const numberIn = (file: string): number => Number(readFileSync(file, 'utf8'));`,
);
const solution = (code) => answer('exercise-1-answer', `// BEGIN SOLUTION\n${code}\n// END SOLUTION`);
const isThree = checked('exercise-1-check', 1, "check.close('x', x, 3);");

function classWith(context, cells, files = {}, roster = 'id\nada') {
  const beside = Object.entries(files).map(([path, text]) => [join('notebooks/assignments', path), text]);
  const cwd = projectWith(context, {
    'notebooks/assignments/a.ipynb': cells,
    'class.csv': roster,
    ...Object.fromEntries(beside),
  });
  return { cwd, run: (...args) => runCommand([...args, '--roster', 'class.csv'], { cwd }) };
}

test('the files that an assignment reads reach the student and the grader, and its solutions do not', (context) => {
  const cells = [
    markdown('Read one.csv, and save your result as `result.txt` and table.csv.'),
    SETUP,
    given(
      'more',
      "import { twice } from './tools';\nconst far = numberIn('../../data/far.csv');\nreadDynare('ar.mod');\nreadFrame('data/mine.csv');",
    ),
    solution(
      "const x = twice(numberIn('one.csv')) + far;\nwriteFileSync('result.txt', String(x));\nexportTable({ a: { x } }, 'table.csv');",
    ),
    checked(
      'exercise-1-check',
      1,
      "// BEGIN HIDDEN TESTS\ncheck.close('x', x, numberIn('expected.csv'));\n// END HIDDEN TESTS",
    ),
  ];
  const { cwd, run } = classWith(context, cells, {
    'one.csv': '1',
    '../../data/mine.csv': 'x,y\n1,2\n3,5',
    '../../data/far.csv': '1',
    'tools.ts':
      "import { growth } from 'dsge-kit';\nexport const twice = (x: number): number => growth.parameters.tau * x;",
    'ar.mod': 'var y; varexo e;\n@#include "parts/ar.inc"',
    'parts/ar.inc': 'model; y = 0.5 * y(-1) + e; end;',
    'expected.csv': '3',
    'result.txt': '3',
    'table.csv': '3',
    'solution.mod': 'var y;',
  });
  const { status, stdout, stderr } = run('assign', 'a', '--out', 'out');
  assert.deepEqual([status, stderr], [0, '']);
  const shared = ['ar.mod', 'data/far.csv', 'data/mine.csv', 'one.csv', 'parts/ar.inc', 'tools.ts'];
  assert.deepEqual(filesUnder(join(cwd, 'out/ada')), ['a.html', 'a.ipynb', ...shared]);
  assert.match(stdout, /Each student also gets .*one\.csv/);
  const [, data] = /data-name="page">(.*?)<\/script>/.exec(readFileSync(join(cwd, 'out/ada/a.html'), 'utf8'));
  assert.deepEqual(
    Object.keys(JSON.parse(data).files).sort(),
    shared.map((path) => `notebooks/${path}`),
  );

  const handout = readNotebook(join(cwd, 'out/ada/a.ipynb')).cells;
  assert.match(handout[2].source, /numberIn\('\.\/data\/far\.csv'\)/);
  write(
    join(cwd, 'in/a-ada.ipynb'),
    handout.with(3, { ...handout[3], source: "const x = 2 * numberIn('one.csv') + far;" }),
  );
  write(join(cwd, 'blocked/ada/parts'), '');
  const refused = run('assign', 'a', '--out', 'blocked');
  assert.deepEqual([refused.status, /Cannot write to .*ar\.inc: /.test(refused.stderr)], [2, true]);
  assert.match(run('grade', 'a', 'in', '--out', 'grades.csv').stderr, /ada: 1 of 1\.\n/);
});

test('assign writes nothing if the worked solution would not earn a student full marks', (context) => {
  const outside = join(temporaryFolder(context), 'three.csv');
  write(outside, '3');
  const files = { 'mine.csv': '3', 'tools.ts': '// BEGIN SOLUTION\n// END SOLUTION', '.key': '3' };
  for (const [code, message] of [
    ['const x = 2;', /earns 0 of 1 points in the hand-out for ada[^]*cell 3 fails: x: got 2/],
    ["const x = numberIn('mine.csv');", /cell 2 fails[^]*solution reads mine.csv, but students get only/],
    [`const x = numberIn(${JSON.stringify(outside)});`, /three.csv cannot be handed out: .*outside the project/],
    ["const x = numberIn('.key');", /\.key cannot be handed out/],
    ["import './tools';\nconst x = 3;", /tools cannot be handed out: it holds a solution/],
  ]) {
    const { cwd, run } = classWith(context, [SETUP, solution(code), isThree], files);
    const { status, stderr } = run('assign', 'a', '--out', 'out');
    assert.match(stderr, message);
    assert.deepEqual([status, existsSync(join(cwd, 'out'))], [2, false]);
  }
});

test('assign says what would run for the teacher and not in a student’s page', (context) => {
  const assign = (code, files) =>
    classWith(context, [SETUP, given('more', code), solution('const x = 3;'), isThree], files).run(
      'assign',
      'a',
      '--out',
      'out',
    );
  const book = assign("readFrame('book.xlsx');", { 'book.xlsx': 'PK\x03\x04' });
  assert.deepEqual([book.status, /book\.xlsx is a workbook.*as CSV/.test(book.stderr)], [2, true]);
  const { status, stderr } = assign("import { EOL } from 'node:os';\nimport { join } from 'node:path';", {});
  assert.equal(status, 0);
  assert.match(stderr, /A page cannot import \W?os\W?, so/);
});

test('the worked solution is tried at the ends of the class’s calibrations', (context) => {
  const ids = Array.from({ length: 30 }, (_, index) => `s${index}`);
  const betaOf = (id) => Number(/beta: ([\d.]+)/.exec(calibrate(EXAMPLE[2].source, 'a', id))[1]);
  const [last] = ids.toSorted((a, b) => betaOf(b) - betaOf(a));
  const cells = [SETUP, EXAMPLE[2], solution(`const x = calibration.beta < ${betaOf(last)} ? 3 : NaN;`), isThree];
  const { run } = classWith(context, cells, {}, `id\n${ids.join('\n')}`);
  assert.match(run('assign', 'a', '--out', 'out').stderr, new RegExp(`hand-out for ${last}, so nothing is written`));
});

import assert from 'node:assert/strict';
import { copyFileSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { exerciseOf, partsWithRole, strayMarker, sumPoints, totalPoints } from '../../lib/classroom/assignment';
import { namesUsedIn, statementsOf } from '../../lib/classroom/declarations';
import { traceChecks } from '../../lib/classroom/dependencies';
import { handoutFor } from '../../lib/classroom/handout';
import { loadAssignment } from '../../lib/classroom/load';
import { markNotebook } from '../../lib/classroom/marks';
import { stepsOf, workIn } from '../../lib/classroom/submission';
import { shortcutsIn } from '../../lib/jupyter/by-hand';
import { readNotebook } from '../../lib/jupyter/notebook';
import { notebookNames } from '../../lib/jupyter/project';
import { readCsv } from '../../lib/report/csv/read';
import { root, runCommand } from '../helpers';
import { projectWith, write } from '../jupyter/projects';

const folder = join(root, 'notebooks/assignments');
const RELEASED = join(root, 'tests/fixtures/released');
const limits = { timeoutSeconds: 120, memoryMegabytes: 2048 };

const idOf = (cell) => cell.metadata.nbgrader?.grade_id;
const errorsOf = ({ results }) =>
  [...results].flatMap(([{ part }, { error }]) => (error ? [`${part?.gradeId}: ${error}`] : []));

/** A hand-out with the worked solutions in it, each perhaps changed by `change`. */
function answered(assignment, handout, change: (source: string, id: string) => string = (source) => source) {
  const solutions = new Map(
    assignment.parts.filter((part) => part.isStudents).map(({ gradeId, cell }) => [gradeId, cell.source]),
  );
  const fill = (cell) =>
    solutions.has(idOf(cell)) ? { ...cell, source: change(solutions.get(idOf(cell)), idOf(cell)) } : cell;
  return { ...handout, cells: handout.cells.map(fill) };
}

for (const name of notebookNames(folder)) {
  test(`${name}: the solutions earn full marks, and the blank hand-out none`, async () => {
    const assignment = loadAssignment(name);
    const marked = assignment.parts.filter((part) => part.points > 0);
    assert.ok(new Set(marked.map(exerciseOf)).size >= 5, 'there are five or more exercises');
    for (const { metadata } of assignment.notebook.cells.filter((cell) => cell.metadata.nbgrader)) {
      const { schema_version, grade, solution, locked, grade_id } = metadata.nbgrader;
      const types = [grade, solution, locked, grade_id].map((value) => typeof value);
      assert.deepEqual(
        [schema_version, ...types],
        [3, 'boolean', 'boolean', 'boolean', 'string'],
        'nbgrader needs these',
      );
    }
    const [handout, another] = ['ada', 'bo'].map((id) => handoutFor(assignment, id));
    assert.notDeepEqual(handout.cells, another.cells, 'the calibration varies');

    const [solved, blank] = await Promise.all(
      [answered(assignment, handout), handout].map((notebook) => markNotebook(assignment, 'ada', notebook, limits)),
    );
    assert.deepEqual([errorsOf(solved), solved.note], [[], '']);
    assert.deepEqual(solved.passed, partsWithRole(assignment, 'check'));
    assert.deepEqual([blank.status, blank.passed.map((part) => part.gradeId)], ['graded', []]);
  });

  test(`${name}: the hand-outs of earlier releases earn all the points that they had`, async () => {
    const assignment = loadAssignment(name);
    const [first, second] = ['handouts', 'answered'].map((kind) => readNotebook(join(RELEASED, kind, `${name}.ipynb`)));
    const calibrationOf = ({ cells }) => cells.find((cell) => idOf(cell) === 'calibration').source;
    assert.equal(calibrationOf(handoutFor(assignment, 'ada')), calibrationOf(first));
    assert.deepEqual(workIn(assignment, stepsOf(assignment, first, 'ada'), 'ada'), [], 'no old text is taken for work');
    const points = second.cells
      .filter((cell) => !cell.metadata.nbgrader?.solution)
      .map((cell) => cell.metadata.nbgrader?.points ?? 0);
    for (const notebook of [answered(assignment, first), second]) {
      const marks = await markNotebook(assignment, 'ada', notebook, limits);
      assert.deepEqual([errorsOf(marks), marks.note, totalPoints(marks.passed)], [[], '', sumPoints(points)]);
      assert.ok([...marks.work].every(({ part }) => part?.isStudents));
    }
  });

  test(`${name}: the printed numbers of the last exercises are the paper's`, () => {
    const [, table] = /new DataFrame\(\s*(\[[^]*?\]),\s*\{/.exec(
      loadAssignment(name).parts.find(({ gradeId }) => gradeId === 'printed-table').cell.source,
    );
    const { rows } = readCsv(join(root, 'data/published', `${name}.csv`), { value: { aliases: ['published'] } });
    const published = rows.map(({ cells }) => Number(cells.value));
    for (const number of table.match(/-?[\d.]+(e-\d+)?/g)) assert.ok(published.includes(Number(number)), number);
  });
}

for (const name of notebookNames(folder)) {
  test(`${name}: no cell needs a name that a check declares`, () => {
    const assignment = loadAssignment(name);
    assert.equal(strayMarker(assignment), undefined);
    const fromChecks = new Set();
    for (const { role, gradeId, cell } of assignment.parts.filter((part) => part.cell.cell_type === 'code')) {
      const declared = statementsOf(cell.source).flatMap(({ declares }) => declares);
      assert.deepEqual(
        namesUsedIn(cell.source).filter((used) => fromChecks.has(used) && !declared.includes(used)),
        [],
        gradeId,
      );
      for (const one of declared) if (role === 'check') fromChecks.add(one);
    }
  });
}

/** The exercises to answer, each of which uses one that is left blank. */
const DEPENDENT = { aruoba: [4], 'gagnon-taylor': [5, 6], 'collard-juillard': [5, 6], caldara: [5, 6], acedanski: [8] };
for (const [name, numbers] of Object.entries(DEPENDENT)) {
  test(`${name}: exercise ${numbers.join(' and ')} can be answered alone`, async () => {
    const assignment = loadAssignment(name);
    const isKept = (id) => numbers.includes(Number(/\d+/.exec(id)[0]));
    const notebook = answered(assignment, handoutFor(assignment, 'bo'), (source, id) => (isKept(id) ? source : ''));
    const { passed } = await markNotebook(assignment, 'bo', notebook, limits);
    assert.deepEqual(
      passed,
      partsWithRole(assignment, 'check').filter(({ gradeId }) => isKept(gradeId)),
    );
  });
}

/** The checks that are refused when the function `name` has this body, and `above` stands before it. */
function refusedChecks(paper, name, body, above = '') {
  const assignment = loadAssignment(paper);
  const redefine = (source) =>
    source.includes(`function ${name}(`)
      ? `${source.replace(`function ${name}(`, 'function unused(')}\n${above}\nfunction ${name}(a, b, c, d) { ${body} }`
      : source;
  const notebook = answered(assignment, handoutFor(assignment, 'bo'), redefine);
  const traces = traceChecks(assignment, stepsOf(assignment, notebook, 'bo'));
  const refused = [...traces].flatMap(([{ part }, { shortcut }]) => (shortcut ? [part.gradeId] : []));
  const cells = notebook.cells
    .filter((cell) => cell.cell_type === 'code')
    .map((cell) => ({
      cell,
      statements: statementsOf(cell.source, { skipsPrints: cell.metadata.nbgrader?.solution }),
    }));
  const onPage = shortcutsIn(cells).flatMap((shortcut, index) => (shortcut ? [idOf(cells[index].cell)] : []));
  assert.deepEqual(onPage, refused, 'the hand-out alone says what the grader will refuse');
  return refused.map((id) => id.replace('exercise-', ''));
}

test('leaving an exercise to the kit costs that exercise, and no other', () => {
  for (const [paper, name, body, refused, above] of [
    ['aruoba', 'steadyState', 'return growth.with(a).steadyState();', ['1-check']],
    ['aruoba', 'steadyState', 'return { k: kBar };', ['1-check']],
    ['aruoba', 'eulerError', 'return eulerErrors(b);', ['3-check']],
    ['aruoba', 'ruleFrom', 'return asRule(project(growth.with(a)));', ['4-check-rule']],
    ['aruoba', 'collocate', 'return asRule(project(growth.with(a)));', ['4-check-b']],
    ['aruoba', 'collocate', 'return mine(a);', ['4-check-b'], "import { project as mine } from 'dsge-kit';"],
    ['aruoba', 'collocate', 'return kit.project(a);', ['4-check-b'], "import * as kit from 'dsge-kit';"],
    ['aruoba', 'collocate', "return require('dsge-kit').project(a);", ['4-check-b']],
    ['aruoba', 'collocate', 'return tools.project(a);', ['4-check-b'], 'const tools = { project };'],
    [
      'aruoba',
      'collocate',
      'return saved.rule;',
      ['4-check-b'],
      'const saved: any = {};\nsaved.rule = project(model);',
    ],
    ['aruoba', 'collocate', 'return kit.project(a);', ['4-check-b'], "import kit = require('dsge-kit');"],
    ['caldara', 'valueSlopes', 'return perturb(model.with(a));', ['4-slopes']],
    ['gagnon-taylor', 'risklessPrice', 'return exactPrice(a, b);', ['1-check']],
    ['gagnon-taylor', 'extendedPathPrice', 'return kitPrice(a, b, c[0].length, d);', ['3-check-price']],
    ['collard-juillard', 'exactRatio', 'return kitRatio(a, b);', ['2-check']],
    ['collard-juillard', 'taylorRule', 'return kitRule(a, b.length - 1);', ['4-check-rule']],
    ['acedanski', 'stripPrices', "return lognormal.strips('d', b, pointAt(a));", ['4-check-first', '4-check-all']],
    ['acedanski', 'premium', 'return secondOrderPremium(a);', ['6-check-premium']],
    ['caldara', 'steadyState', 'return model.with(a).steadyState();', ['3-check']],
    ['caldara', 'iterateValue', 'return kitSolution(a);', ['5-check', '5-elastic']],
  ]) {
    assert.deepEqual(refusedChecks(paper, name, body, above), refused, body);
  }
});

test('an answer may mention the kit, compare itself with it, and use what the exercise allows', () => {
  for (const [paper, name, body, above] of [
    [
      'aruoba',
      'steadyState',
      "// not growth.steadyState()\nconst model = 'project'; return { model, linear: a.fifth };",
    ],
    ['aruoba', 'steadyState', 'console.log(model.steadyState()); return a;', 'const theirs = model.steadyState();'],
    ['aruoba', 'steadyState', 'const f = ({ kBar }): Solution => kBar; return f(a);'],
    ['aruoba', 'collocate', 'return [growth.with(a).steadyState(), hermite, solve];'],
    ['collard-juillard', 'largestError', 'return kitRatio(a, c[0]);'],
  ]) {
    assert.deepEqual(refusedChecks(paper, name, body, above), [], body);
  }
});

test('new starts an assignment that can be handed out and graded', (context) => {
  const cwd = projectWith(context, { 'class.csv': 'id\nada\nbo' });
  const run = (...args) => runCommand(args, { cwd });
  assert.equal(run('new', 'week-1', '--assignment').status, 0);
  assert.match(run('new', 'Week-1', '--assignment').stderr, /exists already/);
  assert.equal(run('assign', 'week-1', '--roster', 'class.csv', '--out', 'in').status, 0);
  assert.doesNotMatch(readFileSync(join(cwd, 'in/bo/week-1.ipynb'), 'utf8'), /teacher|@|return alpha|Another economy/);
  copyFileSync(join(cwd, 'notebooks/assignments/week-1.ipynb'), join(cwd, 'in/ada/week-1.ipynb'));
  const { stderr } = run('grade', 'week-1', 'in', '--roster', 'class.csv', '--out', 'grades.csv', '--jobs', '1');
  assert.match(stderr, /ada: 5 of 5\.\n.*bo: 0 of 5/);
});

test('a class with released hand-outs keeps its columns and points, until someone has a newer hand-out', (context) => {
  const cwd = projectWith(context, { 'class.csv': 'id\nada\nbo' });
  cpSync(join(folder, 'aruoba.ipynb'), join(cwd, 'notebooks/assignments/aruoba.ipynb'));
  cpSync(join(RELEASED, 'answered/aruoba.ipynb'), join(cwd, 'first/aruoba.ipynb'));
  write(join(cwd, 'none/readme.txt'), '');
  write(join(cwd, 'late/bo/aruoba.ipynb'), handoutFor(loadAssignment('aruoba'), 'bo').cells);
  const grade = (download) => {
    runCommand(['grade', 'aruoba', download, '--roster', 'class.csv', '--out', 'grades.csv'], { cwd });
    return readFileSync(join(cwd, 'grades.csv'), 'utf8');
  };
  const first = grade('first');
  assert.match(first, /exercise-6,exercise-1-written.*\nada,20,20,2,2,3,7,3,3,.*,graded,,20,27,/);
  assert.equal(grade('none'), first);
  assert.match(grade('late'), /exercise-7.*\nada,20,27,2,2,3,7,3,3,0,.*graded,.*only 27 of the 34 points.*,20,34,/);
});

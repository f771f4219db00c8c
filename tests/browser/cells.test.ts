import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { plainTexts } from '../../bench/browser';
import * as kit from '../../lib';
import { compileCell } from '../../lib/browser/worker/compile';
import { Syntax } from '../../lib/browser/worker/syntax';
import { Workspace } from '../../lib/browser/worker/workspace';
import { readNotebook } from '../../lib/jupyter/notebook';
import { runCommand } from '../helpers';
import { code } from '../jupyter/projects';
import { browserTest, cellAt, openSite, textsOf } from './helpers';

const CELLS = [
  `import { check, growth, openPaper, perturb, plot, readDynare, show, tabulate, Solution } from 'dsge-kit';
   import type { Model } from 'dsge-kit';
   import * as statistics from 'simple-statistics';
   import { Matrix, inverse } from 'ml-matrix';
   import { DataFrame, Series } from 'danfojs-node';
   import { twice } from './helpers';
   let unused;`,
  'const x = 1, performance = 2, self = 3;\nlet count = 0;\nfunction bump() { return count++ }\nconst own = () => x;',
  'const late = () => x + count;\nbump(); bump();\n[count, late(), performance, self]',
  "const x = 10;\ncount = 7;\n({ x, own: own(), late: late(), next: bump(), count, text: 'a' })",
  'const { x: renamed = 0, ...rest } = { x, count };\n[count] = [renamed];\n({ count } = { count: count + 1 });\n[rest, count]',
  'const hidden = (x: number) => { const count = x; return count }\nhidden(5)\nconst after = 1',
  'enum Kind { A, B }\nclass Box<T> { constructor(readonly value: T) {} }\nvar i = 2;i++',
  '[new Box(Kind.B), i, new Map([[1, { a: [1, [2, [3]]] }]]), Float64Array.of(0.1, -0), 10n ** 20n]',
  "const waited = await new Promise((resolve) => setTimeout(() => resolve('done'), 5));\nwaited",
  "console.log('%s: %d', 'a', 3, Array.from({ length: 120 }, (_, i) => i / 7));\nconsole.error('b');\nconsole.table([{ a: 1, b: 'x' }, { a: 22 }]);",
  "(await import('simple-statistics')).mean([1, 2]) + statistics.sum([twice(2)])",
  'inverse(new Matrix([[2, 0], [0, 4]]))',
  `const frame = new DataFrame([[1, 2.5], [3, 4], [3, 9]], { columns: ['a', 'b'] });
   frame.print();
   console.log(frame.mul(0.1).values, frame.std().values, new Series([1, 5, 2]).median(), frame.toCSV());
   frame.groupby(['a']).col(['b']).mean()`,
  "perturb(readDynare('model.mod'), { order: 2 })",
  "show(tabulate({ a: 1 / 3 }));\ncheck.close('Hours', growth.steadyState().l, 0.31, { absolute: 0.001 });\nplot({ title: 'Line', lines: { a: [1, 2] } })",
  "const paper = openPaper('demo');\npaper.table(1).compare({ r: { c: 0.1234 } });\npaper.scorecard();",
];

const FILES = {
  'notebooks/helpers.ts': "export { twice } from './more/twice';",
  'notebooks/more/twice.ts': 'export const twice = (x: number): number => 2 * x;',
  'notebooks/model.mod': 'var y; varexo e;\n@#include "more/equations.inc"\nshocks; var e = 1; end;',
  'notebooks/more/equations.inc': 'model; y = 0.5*y(-1) + e; end;',
  'data/published/demo.csv': 'table,row,column,value\n1,r,c,0.12\n',
};

browserTest('cells print in a page what they print under the kernel', async (context) => {
  const reader = await openSite(context, { ...FILES, 'notebooks/demo.ipynb': CELLS });
  assert.equal(await reader.runAll(), 'Finished', String(await textsOf(reader, 'pre.error')));
  const saved = await reader.savedNotebook();
  const run = runCommand(['reproduce'], { cwd: reader.cwd });
  assert.equal(run.status, 0, run.stderr);
  const kernels = readNotebook(join(reader.cwd, 'notebooks/demo.ipynb'));
  assert.deepEqual(plainTexts(saved), plainTexts(kernels));
  const forms = ({ cells }) =>
    cells.map(({ execution_count, outputs }) => [
      execution_count,
      outputs.map((one) => [one.output_type, Object.keys(one.data ?? {})]),
    ]);
  assert.deepEqual(forms(saved), forms(kernels));
});

browserTest('an error gives its line, and the declarations of a failed cell are forgotten', async (context) => {
  const cases = [
    ['const kept = 1;\ninterface A {\n  a: 1;\n}\nfunction deep() {\n  throw new RangeError("far");\n}', /^$/],
    ['const kept = 2, lost = 3;\n\ndeep();', /^RangeError: far\n +at line 6 of In \[1\], in deep\n +at line 3$/],
    ['console.log(kept);\nlost', /^1\nReferenceError: lost is not defined\n +at line 2$/],
    ['1;\nconst = 2;', /^CompileError: .*\n +at line 2$/],
    ["import {\n  perturbe,\n} from 'dsge-kit';", /Did you mean "perturb"\?\n +at line 1$/],
    ['kept();', /^TypeError: kept is not a function/],
    ["import { spawn } from 'node:child_process';", /cannot import "node:child_process".*Jupyter/],
    ["import { readDynare } from 'dsge-kit';\nreadDynare('none.mod');", /no file none\.mod[^]*at line 2$/],
    ["import { readCSV } from 'danfojs-node';\nawait readCSV('a.csv');", /In a browser, danfo cannot use files/],
    ['void Promise.reject(new Error("stray"));', /^Error: stray/],
    ['await new Promise(() => setTimeout(() => { throw 7; }));', /^Uncaught: 7$/],
    ['for (let i = 0; i < 1e5; i++) console.log(i);', /\n19999\n\nThis cell shows too much/],
  ];
  // An assignment goes on after an error.
  const reader = await openSite(context, {
    'notebooks/demo.ipynb': cases.map(([source]) => code(source, { nbgrader: {} })),
  });
  await reader.runAll();
  (await textsOf(reader, '.outputs')).forEach((text, index) => assert.match(text, cases[index][1]));
  assert.deepEqual(await textsOf(reader, `${cellAt(1)} .faulty`), ['deep();']);
});

browserTest('every name of the kit is in a page, and those that write files offer them', async (context) => {
  const reader = await openSite(context, {
    'notebooks/demo.ipynb': [
      "import * as kit from 'dsge-kit';\nObject.keys(kit).sort().join()",
      `const figure = kit.plot({ title: 'a < b', lines: { a: [1, 2] } });
       kit.exportFigure(figure, 'out/line', { width: 3, dpi: 100 });
       kit.exportTable({ '=x': { c: 1 / 3 } }, 'out/third');
       await kit.viewFigure(figure);
       await kit.closeView();`,
    ],
  });
  assert.equal(await reader.runAll(), 'Finished');
  assert.equal(
    (await textsOf(reader, '.outputs'))[0],
    Object.keys(kit)
      .filter((name) => name !== 'default')
      .sort()
      .join(),
  );
  assert.match(String((await reader.download('line.svg')).content), /^<svg[^]*a &(lt|#60); b/);
  assert.equal((await reader.download('line.png')).content.readUInt32BE(16), 300);
  assert.match(String((await reader.download('third.tex')).content), /\\toprule[^]*0\.33333/);
  await reader.page.waitForSelector('.js-plotly-plot .js-line');
});

/** Runs a cell as a page's worker does. Returns whether it failed. */
async function runIn(workspace, source) {
  workspace.begin();
  const compiled = compileCell(new Syntax(source), (known) => workspace.has(known));
  assert.equal(compiled.code.split('\n').length, source.split('\n').length + 1);
  workspace.prepareFor(compiled, []);
  const context = { share: (binding) => workspace.share(binding), load: () => ({ ...kit, Matrix }) };
  const failed = await (0, eval)(compiled.code)(context, workspace.variables).catch(() => true);
  workspace.end(Boolean(failed));
  return Boolean(failed);
}

test('a program gives the same values however it is cut into cells', async () => {
  const name = fc.constantFrom('a', 'b', 'c');
  const statement = fc
    .tuple(name, name, fc.integer({ min: 0, max: 8 }))
    .map(([x, y, form]) =>
      [
        `${x} = ${y} + 1`,
        `${x} += ${y}++`,
        `${x} = ${y} = ${x} * 2`,
        `;[${x}, ${y}] = [${y}, ${x} + 3]`,
        `;({ ${x} = 4 } = { ${y} })`,
        `${x} = ((${y}: number) => ${y} - 1)(${x})`,
        `if (${x} > ${y}) ${x}--\nelse ++${y}`,
        `{ const ${x} = 5; log.push({ ${x} }) }`,
        `for (const step of [1, 2]) ${x} += step // ${y}`,
      ].at(form),
    );
  const run = async (cells) => {
    const workspace = new Workspace();
    for (const cell of ['let a = 1, b = 2, c = 3; const log = []', ...cells])
      assert.ok(!(await runIn(workspace, cell)));
    return { ...workspace.variables };
  };
  await fc.assert(
    fc.asyncProperty(fc.array(fc.array(statement, { maxLength: 3 }), { maxLength: 4 }), async (cells) => {
      const whole = `let a = 1, b = 2, c = 3; const log = []\n${cells.flat().join('\n').replaceAll(': number', '')}`;
      const expected = new Function(`${whole}\nreturn { a, b, c, log }`)();
      assert.deepEqual(await run(cells.map((lines) => lines.join('\n'))), expected);
      assert.deepEqual(await run([whole]), expected);
    }),
    { seed: 1, numRuns: 150 },
  );
});

const OPENING = [
  `import { Matrix, randomStream } from 'dsge-kit';
   let n = 1;
   const list = [1], record = { inner: { x: 1 } }, typed = Float64Array.of(1), map = new Map(), set = new Set();
   const matrix = new Matrix([[1]]), draws = randomStream(1);
   class Box { static made = 0; value = Box.made++ }
   const box = new Box();
   function grow() { list.push(n++) }`,
  'const counter = () => { let count = 0; return () => ({ count: ++count }) };',
  'const next = counter();',
  'const naturals = (function* () { for (let k = 0; ; k++) yield k })();',
  'class Safe { #k = 0; take() { return this.#k++ } }\nconst safe = new Safe();',
];
const OPEN_CHANGES = [
  'n *= 3',
  'grow()',
  'const list = [7], fresh = 1',
  'const alias = record.inner; alias.x += n; record.y = 2',
  'delete record.inner',
  'typed[0]++; map.set(n, list); set.add(n)',
  'matrix.add(1); draws.normal()',
  'box.value += new Box().value',
  'let n = 5; list.length = 0; throw 1',
  'globalThis.stray = (globalThis.stray ?? 0) + 1; Math.own = n',
];
const HIDDEN_CHANGES = ['next()', 'naturals.next()', 'safe.take()'];
const STATE = `const state = JSON.stringify([n, list, record, [...typed], [...map], [...set], matrix, draws.uniform(), box, Box.made,
  typeof fresh, globalThis.stray, Math.own, next(), naturals.next(), safe.take(), (grow(), list), n]);`;

test('withdrawing cells leaves all as if they had never run, and runs again only what hides its state', async () => {
  const stateAfter = async (staying, withdrawn) => {
    const workspace = new Workspace();
    const cells = [...OPENING, ...staying];
    for (const cell of [...cells, ...withdrawn]) await runIn(workspace, cell);
    const kept = workspace.rewind(cells.length);
    if (!withdrawn.some((cell) => HIDDEN_CHANGES.includes(cell))) assert.equal(kept, cells.length);
    for (const cell of cells.slice(kept)) await runIn(workspace, cell);
    assert.ok(!(await runIn(workspace, STATE)));
    const { state } = workspace.variables;
    workspace.rewind(0);
    return state;
  };
  const changes = fc.array(fc.constantFrom(...OPEN_CHANGES, ...HIDDEN_CHANGES), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(changes, changes, async (staying, withdrawn) => {
      assert.equal(await stateAfter(staying, withdrawn), await stateAfter(staying, []));
    }),
    { seed: 1, numRuns: 100 },
  );
});

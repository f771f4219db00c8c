import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { KernelClient } from '../../lib/jupyter/client';
import { CellOutput } from '../../lib/jupyter/kernel/cell-output';
import { root, temporaryFolder } from '../helpers';
import { write } from './projects';

test('the kernel, in a folder with no packages', async (context) => {
  const folder = temporaryFolder(context);
  await KernelClient.use({ folder, scratch: folder, environment: process.env }, async (client) => {
    const run = (source, options = {}) => client.execute(source, { timeoutSeconds: 120, ...options });
    const printed = async (source) => {
      const { outputs, failure } = await run(source);
      assert.equal(failure, undefined);
      return outputs.map((output) => output.text ?? `${output.data['text/plain']}\n`).join('');
    };

    await context.test('imports the kit with its types, also from a file of the user’s', async () => {
      await printed("import { growth, tabulate } from 'dsge-kit';\nconst steady = growth.steady;");
      assert.match((await run("import { tau } from './own';")).failure.evalue, /Cannot find module/);
      write(join(folder, 'own.ts'), "import { growth } from 'dsge-kit';\nexport const tau = growth.parameters.tau;");
      assert.equal(await printed("import { tau } from './own';\ntau"), '2\n');
      assert.match((await run('growth.with({ tau: "2" })')).failure.evalue, /^1:15 - Type 'string' is not assignable/);
    });

    await context.test('carries the types of the kit and of danfo from cell to cell', async () => {
      await printed("const column = tabulate({ a: { b: 2 } }).column('b');");
      assert.equal(await printed('column.sum()'), '2\n');
      assert.equal((await run('column.summ()')).failure.ename, 'CompileError');
      assert.equal((await run('steady.nothing')).failure.ename, 'CompileError');
    });

    await context.test('shows a model or a frame that ends a cell', async () => {
      assert.match((await run('growth')).outputs[0].data['text/markdown'], /\\beta/);
      assert.match((await run('tabulate({ a: { b: 2 } })')).outputs[0].data['text/html'], /<table/);
    });

    await context.test('lets an earlier function see an assignment, and keep its own variable otherwise', async () => {
      await printed(
        'let rate = 0.5, [calls] = [0];\nfunction price() { calls++; return rate / (1 - rate) }\nrate = 0.75;',
      );
      assert.equal(await printed('[rate, price()]'), '[ 0.75, 3 ]\n');
      assert.equal(await printed('rate = 0.875;\n[price(), calls]'), '[ 7, 2 ]\n');
      assert.ok((await run('const rate = 0;\nthrow new Error();')).failure);
      assert.equal(await printed('rate = 0.5;\nprice()'), '1\n');
      assert.equal(await printed('const rate = 0, calls = -1;\nprice()'), '1\n');
      assert.equal(await printed('[rate, calls]'), '[ 0, -1 ]\n');
    });

    await context.test('reads and assigns an earlier cell’s variables in shorthand', async () => {
      await printed('let x = 1;\nconst pair = { a: 2, b: 3 };');
      assert.equal(
        await printed('const { a: renamed, b } = pair;\n({ x, renamed, b })'),
        '{ x: 1, renamed: 2, b: 3 }\n',
      );
      assert.equal(await printed('({ x = 5 } = {} as { x?: number });\nx'), '5\n');
    });

    await context.test('lets a later cell redeclare an import', async () => {
      await printed('const tabulate = 4;');
      assert.equal(await printed('await Promise.resolve(tabulate)'), '4\n');
    });

    await context.test('loses nothing of a burst of output', async () => {
      const lines = (await printed('for (let i = 0; i < 3000; i++) console.log(i);')).trimEnd().split('\n');
      assert.deepEqual(lines.map(Number), [...Array(3000).keys()]);
    });

    await context.test('reports a failure, and runs the next cell at once', async () => {
      const { failure } = await run('function deep() { throw new RangeError("too deep"); }\ndeep();');
      assert.deepEqual(failure.traceback, ['RangeError: too deep', '    at line 1, in deep', '    at line 2']);
      assert.equal((await run('void Promise.reject(new Error("unawaited"))')).failure.evalue, 'unawaited');
      assert.equal(await printed('1 + 1'), '2\n');
    });

    await context.test(
      'compiles a file of the user’s again once it has changed, and a cell tagged @module',
      async () => {
        write(join(folder, 'parts/index.ts'), "export { rate } from './rate';");
        write(join(folder, 'parts/rate.ts'), 'export const rate = 1;');
        assert.equal(await printed("import { rate } from './parts';\nrate"), '1\n');
        write(join(folder, 'parts/rate.ts'), 'export const rate = 2;');
        // The compiler hears of a change a moment later.
        for (let tries = 0; (await printed("import { rate } from './parts';\nrate")) !== '2\n'; tries++) {
          assert.ok(tries < 50, 'The change was never seen.');
          await sleep(100);
        }
        await printed('/** @module tagged */\nexport function fail() {\n  throw new Error("no");\n}');
        const { failure } = await run("import { fail } from './tagged';\nfail();");
        assert.deepEqual(failure.traceback, ['Error: no', '    at line 3 of tagged, in fail', '    at line 2']);
      },
    );

    await context.test('passes progress on without storing it', async () => {
      const lines = [];
      const source = `const report = require(${JSON.stringify(join(root, 'dist/support/notices'))}).startProgress('Task');
        await new Promise((resolve) => setTimeout(resolve, 1100));
        report('half way');`;
      const { outputs } = await run(source, { onProgress: (line) => lines.push(line) });
      assert.deepEqual([outputs, lines], [[], ['Task: half way']]);
    });
  });
});

/** Each cell, with what it must show or the traceback that it must end in. */
const CELLS = [
  ["import { type Model, growth } from 'dsge-kit';\nimport * as path from 'node:path';\nimport os from 'node:os';", ''],
  ['const model: Model = growth;\n[model.parameters.tau, path.basename("a/b"), typeof os.EOL]', "[ 2, 'b', 'string' ]"],
  ['let count = 1;\nconst { a, b: [c] } = { a: 2, b: [3] };\nfunction twice(x: number) { return 2 * x; }', ''],
  ['count++;\n({ count, a, c });  // a comment', '{ count: 2, a: 2, c: 3 }'],
  ['[count] = [7];\nconst inner = (count: number, { a: key } = { a }) => count + key;\ninner(1), count', '7'],
  ['const later = () => twice(count);', ''],
  ['function twice(x: number) { return 20 * x; }\nlater()', '140'],
  [
    'interface Math { unused: 1 }\ntype Date = 1;\nclass Box<T> { constructor(readonly held: T) {} }\nenum Side { Left, Right }',
    '',
  ],
  ['const enum Size { Small = 3 }\nnamespace Space { export const one = 1; }', ''],
  ['[Math.abs(-1), new Date(0).getTime(), new Box(5).held, Side.Right, Size.Small, Space.one].join()', '1,0,5,1,3,1'],
  ['const a = 9;\nfunction twice() {}\ncount = 8;\n\nJSON.parse("[]").none.missing;', /^TypeError: .*\n {4}at line 5$/],
  ['[a, twice(1), count].join()', '2,20,8'],
  ['let sum = 0;\nfor await (const x of [1, Promise.resolve(2)]) sum += x;\nsum', '3'],
  [
    'try { await Promise.reject(1); } catch (error) { sum += error; }\n(await import("node:path")).sep.length + sum',
    '5',
  ],
  ['const __own = 1, constructor = 2, β = "text";', ''],
  ['β + __own + constructor', 'text12'],
  ['// nothing', ''],
  ['count = 0;\nconst open = [1, (2;', /^CompileError: 2:20 - '\)' expected\.\n {4}at line 2/],
  ['count = 0;\nlet twin = 1;\nlet twin = 2;', /^CompileError: 2:5 - Cannot redeclare/],
  ['const cut = 1 +', /^CompileError: 1:16 - Expression expected/],
  ['await (count)', '8'],
];

for (const typeChecked of [false, true]) {
  test(`cells share their names, ${typeChecked ? 'without' : 'with'} the check of types`, async (context) => {
    const folder = temporaryFolder(context);
    await KernelClient.use({ folder, scratch: folder, environment: process.env, typeChecked }, async (client) => {
      for (const [source, expected] of CELLS) {
        const { outputs, failure } = await client.execute(source, { timeoutSeconds: 120 });
        const found = failure?.traceback.join('\n') ?? outputs.map(({ data }) => data['text/plain']).join();
        (expected instanceof RegExp ? assert.match : assert.equal)(found, expected, `${source}\ngave ${found}`);
      }

      const run = (source, protection) => client.execute(source, { timeoutSeconds: 120, ...protection });
      await run('const given = { rate: 2 };', { protect: true });
      await run('given.rate = 3;');
      await run('const given = "shadow", Math = { abs: (x: number) => 0 };');
      const { outputs } = await run('given.rate * Math.abs(-5)', { restore: true });
      assert.equal(outputs[0]?.data['text/plain'], '10');
    });
  });
}

test('under Jupyter, progress is cleared when the cell ends and the other outputs return', () => {
  const types = [];
  const output = new CellOutput((type) => types.push(type), false);
  output.progress('one');
  output.send('stream', { name: 'stdout', text: 'kept' });
  output.progress('two');
  output.finish();
  assert.deepEqual(types, ['display_data', 'stream', 'update_display_data', 'clear_output', 'stream']);
});

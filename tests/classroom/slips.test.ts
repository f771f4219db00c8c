import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { KernelClient } from '../../lib/jupyter/client';
import { readNotebook } from '../../lib/jupyter/notebook';
import { filesUnder } from '../../lib/jupyter/project';
import { slipHints } from '../../lib/report/slips';
import { root, temporaryFolder } from '../helpers';

const kitNames = () => ['perturb', 'project'];
const hints = (source, failure?, earlier = []) => slipHints(source, failure, { earlier, kitNames }).join('\n');
const SYNTAX = { name: 'CompileError', message: 'Unexpected token' };
const unknown = (name) => ({ name: 'ReferenceError', message: `${name} is not defined` });

test('a line of MATLAB or Python is named for what it is', () => {
  for (const [source, hint] of [
    ["% it's a comment", /Line 1: A comment starts with `\/\/`, not with `%`/],
    ['const a = 1;\nconst b = 2; % two', /Line 2: .*not with `%`/],
    ['const b = 2 % the number two', /not with `%`/],
    ['const a = 1 # one', /not with `#`/],
    ['for j = 1:10\n  a += j;\nend', /Line 1: .*no range `1:n`. A loop is[^]*Line 3: A block ends/],
    ['for (let j = 1:n) {}', /A loop is/],
    ['const t = 0:n;', /no range `1:n`. Use `Array.from/],
    ['const rest = x[1:];\nconst all = x(:, 1);', /list.slice/],
    ['for j in range(10):', /A loop is/],
    ['return x[1:].map(f)', /list.slice/],
    ['return [2 * x for x in xs]', /xs\.map/],
    ['const y = k ** (alpha − 1);', /pasted from a document/],
    ['def f(x):', /A function is/],
    ['function y = f(x)', /A function is/],
    ['const f = @(x) 2 * x;', /A short function/],
    ['import numpy as np', /An import is/],
    ['if x > 0:', /in parentheses/],
    ['if (a > 0 and b > 0) {}', /`&&`/],
    ['const y = x.^2;', /no `\.\*`/],
    ['const y = -x ** 2;', /minus before a power/],
  ]) {
    assert.match(hints(source, SYNTAX), hint, source);
  }
});

test('an unknown name gets its spelling, its import or its equivalent', () => {
  for (const [name, hint, earlier] of [
    ['exp', /Write `Math.exp`/],
    ['project', /needs an import: `import \{ project \} from 'dsge-kit';`/],
    ['Matrix', /from 'ml-matrix'/],
    ['pertrub', /Did you mean `perturb` for `pertrub`\? It needs `import/],
    ['pertrub', /Did you mean `perturb` for `pertrub`\?$/, ["import { perturb } from 'dsge-kit';"]],
    ['betta', /Did you mean `beta`/, ['function f(alpha: number, beta: number) { return betta; }']],
    ['total', /needs `const` or `let`/, ['function f() {\n  total = 0;\n}']],
    ['beta', /Write `calibration.beta`/, ['const calibration = {\n  alpha: 0.3, // own\n  beta: 0.9,\n};']],
    ['self', /`this`/],
    ['len', /list\.length/],
    ['rate', /^$/, ['const rate = fails();\nconst rates = [];']],
    ['wholly_new', /^$/],
  ]) {
    assert.match(hints(`${name}(1)`, unknown(name), earlier), hint, name);
  }
});

test('a name that is declared below its use, and a call of what is no function, are explained', () => {
  const [user, importer] = ['const f = (xs) => mean(xs);', "import { mean } from 'simple-statistics';"];
  assert.match(hints('f([1])', unknown('mean'), [user, importer]), /import `mean` above the cell/);
  assert.equal(hints('f([1])', unknown('mean'), [importer, user]), '');
  const called = (what) => hints('', { name: 'TypeError', message: `${what} is not a function` });
  assert.match(called('x'), /`x\[j\]`.*`x \* \(/);
  assert.match(called('paths[0].append'), /push/);
  assert.match(called('Math.ln'), /Math\.log/);
  assert.equal(called('frame.constructor'), '');
});

test('a ^ is pointed out where it stands and at a check that rests on it, but not in text or among bits', () => {
  const [wrong, right] = ['^', '**'].map((power) => `function square(x) {\n  return x ${power} 2;\n}`);
  assert.match(hints(wrong), /^Hint: Line 2: A power is `x \*\* 2`/);
  const atCheck = (...earlier) => hints('check.close("a", area(), 9)', { name: 'CheckFailed', message: '' }, earlier);
  assert.match(atCheck(wrong, 'const area = () => square(3);'), /The cell of `square` has a `\^` on line 2/);
  assert.equal(atCheck(wrong, right, 'const area = () => square(3);'), '');
  assert.equal(atCheck(wrong, 'const area = () => 1;'), '');
  for (const source of ["model('y = k^a') // x^2", 'f(`\nk^a`)', 'text.replace(/^a[^b]/, "")', 'h = h ^ (h >>> 16)'])
    assert.equal(hints(source), '', source);
});

test('no line of the kit’s notebooks is taken for a slip', () => {
  const folder = join(root, 'notebooks');
  for (const file of filesUnder(folder).filter((name) => name.endsWith('.ipynb'))) {
    for (const { cell_type, source } of readNotebook(join(folder, file)).cells)
      if (cell_type === 'code') assert.equal(hints(source, SYNTAX), '', source);
  }
});

test('any text can be searched for slips', () => {
  const piece = fc.constantFrom(...'%#^\'"`/*\\:([{ \n$', 'for ', 'const ', 'x', '1', '=');
  const property = fc.property(fc.string({ unit: piece, maxLength: 60 }), (source) => {
    for (const failure of [undefined, SYNTAX, unknown('$x'), { name: 'CheckFailed', message: '' }])
      assert.match(hints(source, failure, [source]), /^(Hint: .*\n?)*$/);
  });
  fc.assert(property, { seed: 1 });
});

for (const typeChecked of [false, true]) {
  test(`the kernel gives the hints ${typeChecked ? 'as it grades' : 'as it checks types'}`, async (context) => {
    const folder = temporaryFolder(context);
    await KernelClient.use({ folder, scratch: folder, environment: process.env, typeChecked }, async (client) => {
      for (const [source, hint] of [
        ["import { check } from 'dsge-kit';\nconst square = (x: number) => x ^ 2;", /Hint: Line 2: A power/],
        ["check.close('Nine', square(3), 9);", /The cell of `square` has a `\^`/],
        ['const a = 1;\n% a comment', /Line 2: .*not with `%`/],
        ['for j = 1:10', /no range/],
        ['exp(1)', /Math\.exp/],
        ['project(1)', /import \{ project \}/],
        ['pertrub(1)', /Did you mean `perturb`/],
        ['const list: any = [1];\nconsole.log(list)', /1/],
        ['list(1)', /^TypeError: list is not a function[^]*`list\[j\]`/],
      ]) {
        const { outputs, failure } = await client.execute(source, { timeoutSeconds: 120 });
        assert.match(failure?.traceback.join('\n') ?? outputs[0].text, hint, source);
      }

      await context.test('and `exports` is a name like any other', async () => {
        for (const [source, shown] of [
          ['const imports = 2, trade = { exports: 7 };\nimports', '2'],
          ['const balance = (exports: number) => exports - imports;\nbalance(5)', '3'],
          ['(({ exports }: { exports: number }) => exports - imports)(trade)', '5'],
          ['let exports = trade.exports + 1;\n({ exports, text: "exports" })', "{ exports: 8, text: 'exports' }"],
          ['({ exports } = trade);\nconst copy: typeof exports = exports;\ncopy - imports', '5'],
          ['const { exports: sold, ...rest } = { exports, imports };\n[sold, rest]', '[ 7, { imports: 2 } ]'],
          ['{ const exports: any = 1; exports() }', 'exports is not a function'],
        ]) {
          const { outputs, failure } = await client.execute(source, { timeoutSeconds: 120 });
          assert.equal(failure?.evalue ?? outputs[0].data['text/plain'], shown, source);
        }
      });
    });
  });
}

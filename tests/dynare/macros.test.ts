import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { expandMacros } from '../../lib/dynare/text/macro/expand';
import { readDynare } from '../../lib/dynare/read';
import { InputError } from '../../lib/support/errors';
import { temporaryFolder } from '../helpers';

const expand = (text) => expandMacros(text, 'model.mod').text;
const refuses = (text, message) =>
  assert.throws(() => expand(text), { name: 'InputError', message }, text.slice(0, 200));

// Each value is the one that Dynare 5.3's preprocessor prints.
const VALUES = [
  ['1 + 2*3 - 4/8', '6.5'],
  ['-2^2', '-4'],
  ['1/3', '0.333333333333333'],
  ['1 < 2 && !(2 <= 1) || false', 'true'],
  ['true == 1', 'false'],
  ['"ab" + "c"', 'abc'],
  ['"a" < "b"', 'true'],
  ['1:2 + 1', '[1, 2, 3]'],
  ['6:-2:1', '[6, 4, 2]'],
  ['[1:2]', '[[1, 2]]'],
  ['[1, 2] + [2] - [1]', '[2, 2]'],
  ['[1, 2] | [3, 2]', '[1, 2, 3]'],
  ['[1, 2, 3] & [3, 2]', '[3, 2]'],
  ['(1:2)*["a"]', '[(1, a), (2, a)]'],
  ['length((1:2)^3)', '8'],
  ['"b" in ["a", "b"]', 'true'],
  ['[1 in [1], 2]', '[true, 2]'],
  ['[i in 1:6 when mod(i, 3) == 0]', '[3, 6]'],
  ['[i*j for (i, j) in (1:3)^2 when i < j]', '[2, 3, 6]'],
  ['v[2] + sum(v[2:3])', '70'],
  ['s[2:3] + s[1]', 'bca'],
  ['twice(twice(v[1]))', '40'],
  ['(string) (3 + 4) + "x"', '7x'],
  ['(real) "2.5" + (real) [1]', '3.5'],
  ['(array) 5 + (array) 6', '[5, 6]'],
  ['(bool) 0', 'false'],
  [
    '[isreal(1), isstring(1), isarray(v), istuple((1, 2)), isboolean(true), isempty([])]',
    '[true, false, true, true, true, true]',
  ],
  ['[round(-2.5), floor(2.7), ceil(2.1), trunc(-2.7), max(1, 2), gamma(5), sign(-3)]', '[-3, 2, 3, -2, 2, 24, -1]'],
  ['defined(v) && !defined(w)', 'true'],
];
const DEFINITIONS = '@#define v = [10, 20, 30]\n@#define s = "abc"\n@#define twice(x) = 2*x\n';

test('macro expressions have the values that Dynare gives', () => {
  for (const [expression, value] of VALUES) assert.equal(expand(`${DEFINITIONS}@{${expression}}`), value, expression);
  assert.ok(Math.abs(Number(expand('@{gamma(0.5)^2}')) - Math.PI) < 1e-12);
});

test('each line of the expansion knows its origin', () => {
  const { text, origins } = expandMacros('a\n@#for i in 1:2\n@#if i == 2\nb@{i}\n@#else\nc\n@#endif\n@#endfor\nd', 'f');
  assert.equal(text, 'a\nc\nb2\nd');
  assert.deepEqual(
    origins.map(({ line }) => line),
    [1, 6, 4, 9],
  );
});

test('includes are found beside the model or on a path, and errors name them', (context) => {
  const folder = temporaryFolder(context);
  const write = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  mkdirSync(join(folder, 'parts'));
  write('parts/names.inc', 'var y;\n@#define level = 3');
  const main = write('main.mod', '@#includepath "parts"\n@#include "names" + ".inc"\nmodel; y = @{level}; end;');
  assert.deepEqual(readDynare(main).steadyState(), { y: 3 });
  write('parts/names.inc', '@#define level = 3\nvar y 2;');
  assert.throws(() => readDynare(main), /names\.inc, line 2: Expected a name/);
  write('parts/names.inc', '@#include "main.mod"');
  assert.throws(() => readDynare(main), /includes itself/);
  write('parts/names.inc', '');
  assert.throws(
    () => readDynare(write('loop.mod', '@#for i in 1:2000\n@#include "parts/names.inc"\n@#endfor')),
    /at most 1000 includes/,
  );
});

test('a faulty macro gives its line and cause', () => {
  refuses(
    '@#define size = 1\nx = @{sise};',
    /line 2: Unknown macro variable "sise". Did you mean "size"\?\n.*\n {6}\^/,
  );
  refuses('@#defin a = 1', /Did you mean "define"/);
  refuses('\n@#if 1\n', /line 2: This @#if has no @#endif/);
  refuses('@#if 1\n@#endfor', /line 2: Expected @#endif/);
  refuses('@#if 1\n@#else\n@#else\n@#endif', /line 3: Expected @#endif/);
  refuses('@#endif', /has no @#if/);
  refuses('@#if 0\n@#elseif "a"\n@#endif', /line 2: Expected true or false/);
  refuses('@#define a = 1\n@#if a = 1\n@#endif', /written "=="/);
  refuses("@#define a = 'x'", /double quotes/);
  refuses('@{[1, 2][3]}', /index 3 is not one of 1 to 2/);
  refuses('@{"a" + 1}', /types string and real/);
  refuses('@#error "no " + "way"', /no way/);
  refuses('@#include "absent.mod"', /no file "absent.mod"/);
});

test('every expansion ends', () => {
  const doubling = (first, next) => `@#define x = ${first}\n@#for i in 1:90\n@#define x = ${next}\n@#endfor\n@{x}`;
  refuses('@{1:1e18}', /limit of 5000000 steps/);
  refuses('@{(1:10)^1e9}', /limit of 5000000 steps/);
  refuses(doubling('"a"', 'x + x'), /limit of 5000000 steps/);
  refuses(doubling('[1]', '[x, x]'), /limit of 5000000 steps/);
  refuses(`@#for i in 1:1e4\n${'x'.repeat(1000)}\n@#endfor`, /limit of 5 MB/);
  refuses('@#define f(x) = f(x)\n@{f(1)}', /nest more than 1000/);
  refuses(`@{${'('.repeat(1e4)}}`, /nests more than 100/);
  refuses(`@{${'-'.repeat(1e4)}1}`, /nests more than 100/);
  refuses('@#if 1\n'.repeat(101), /nest more than 100/);
});

test('random macros give text or a plain error', () => {
  const tokens = [
    ...new Set(VALUES.flatMap(([expression]) => expression.match(/"\w*"|\w+|[<>=!]=|&&|\|\||\S/g))),
    'constructor',
  ];
  const expression = fc
    .tuple(
      fc.constantFrom(...VALUES),
      fc.constantFrom(...tokens),
      fc.constantFrom(...VALUES),
      fc.nat(60),
      fc.constantFrom('', ...tokens),
    )
    .map(([[left], between, [right], at, added]) => {
      const text = `${left} ${between} (${right})`;
      return text.slice(0, at) + added + text.slice(at);
    });
  const forms = [(x) => `@{${x}}`, (x) => `@#if ${x}\n@#endif`, (x) => `@#for (a, b) in ${x}\n@{a}\n@#endfor`];
  fc.assert(
    fc.property(expression, fc.constantFrom(...forms), (text, form) => {
      try {
        assert.doesNotMatch(expand(DEFINITIONS + form(text)), /undefined|object/);
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
      }
    }),
    { seed: 1, numRuns: 5 * Number(process.env.FUZZ_RUNS ?? 600) },
  );
});

import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { growth } from '../../lib/economies/growth';
import { jermann } from '../../lib/economies/jermann';
import { recursiveGrowth } from '../../lib/economies/recursive-growth';
import { defineModel } from '../../lib/model/define';
import { print } from '../../lib/model/print';
import { parseDynare, readDynare } from '../../lib/dynare/read';
import { toDynare } from '../../lib/dynare/writing/write';
import { apply, evaluate, literal, parameter } from '../../lib/model/expression';
import { parseText, readExpression } from '../../lib/model/parser';
import { dynareReport } from '../../lib/report/dynare/report';
import { assertAllClose, assertClose, root } from '../helpers';
import { assertSameResults, quietly, resultsOf } from './helpers';

test('a written model reads back the same', () => {
  const folder = join(root, 'tests/fixtures/dynare');
  const files = readdirSync(folder).filter((name) => name.endsWith('.mod'));
  const fixtures = files.map((name) => quietly(() => readDynare(join(folder, name))));
  const limits = [growth.with({ tau: 1 }), recursiveGrowth.with({ psi: 1, gamma: 1 })];
  for (const model of [growth.with({ tau: 10 }), jermann, recursiveGrowth, ...limits, ...fixtures]) {
    const text = toDynare(model);
    const again = parseDynare(text);
    assert.doesNotMatch(text, /boxcox/);
    assert.deepEqual(again.parameters, model.parameters, model.name);
    assertSameResults(resultsOf(again), resultsOf(model), 1e-9);
  }
});

test('a written file keeps the commands and options of the one that was read', () => {
  const folder = join(root, 'tests/fixtures/dynare/reports');
  const files = readdirSync(folder).filter((name) => /^(runs|path|simulated|hp|band|first|in-logs).*mod$/.test(name));
  const controlled = `var y i; varexo g; model; y = 0.5*y(-1) + g; i = y - 0.7 ⟂ 0 < i < 0.2; end;
    perfect_foresight_controlled_paths; exogenize y; periods 1; values 1; endogenize g; end;
    simul(periods=3, lmmcp); simul(periods=4);
    options_.lmmcp.status = 0;
    simul;`;
  const numbersOf = (model) =>
    dynareReport(model).runs.flatMap((run) => {
      const numbers: number[] = [];
      const paths = Object.values(run.path?.variables ?? {}).map((path) => path.slice(1));
      JSON.stringify([run.policy, run.moments, run.impulses?.responses, paths], (_, value) => {
        if (typeof value === 'number') numbers.push(value);
        return value;
      });
      return numbers;
    });
  quietly(() => {
    for (const model of [...files.map((name) => readDynare(join(folder, name))), parseDynare(controlled)]) {
      const [expected, actual] = [model, parseDynare(toDynare(model))].map(numbersOf);
      assert.ok(expected.length > 0 && actual.length === expected.length, model.name);
      assertAllClose(actual, expected, 1e-8, model.name);
    }
  });
  assert.match(toDynare(parseDynare('var y; model; y = 1; end; steady; check;')), /end;\n\nsteady;\ncheck;\n$/);
});

test('formulas are written where they still hold, so that the file follows a change', () => {
  const model = defineModel({
    variables: 'y',
    shocks: 'e',
    parameters: { a: 2, b: '3*a', c: 'a + b' },
    equations: ['y = b + c + e'],
    steadyState: { y: 'b + c' },
    covariance: [['a^2']],
  });
  const again = parseDynare(toDynare(model.with({ c: 1 }))).with({ a: 3 });
  assert.deepEqual(
    [again.parameters, again.steadyState(), [...again.covariance]],
    [{ a: 3, b: 9, c: 1 }, { y: 10 }, [9]],
  );
});

test('reserved names are changed, and text stays text', () => {
  const hostile = "it's $x$; end;\n@#error @{1} */ %";
  const text = toDynare(
    defineModel({
      name: hostile,
      variables: 'mean mean_ _x',
      shocks: 'Values',
      parameters: { if: 0.5 },
      equations: { [hostile]: 'mean = if + Values', b: 'mean_ = 2*mean', c: '_x = mean_' },
      labels: { mean: { latex: hostile, description: hostile }, _x: { latex: "x'" } },
    }),
  );
  const again = parseDynare(text);
  assert.deepEqual(again.steadyState(), { mean__: 0.5, mean_: 1, x_x: 1 });
  assert.deepEqual([again.shocks, again.parameters], [['Values_'], { if_: 0.5 }]);
  assert.equal(again.structure.specification.labels.get('mean__').description, 'it’s $x$; end; @ #error @ {1} */ %');
  assert.equal(again.structure.specification.labels.get('x_x').latex, 'x^\\prime');
});

test('shared terms are written once', () => {
  const locals = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`a${i + 1}`, `(a${i} + a${i})/2`]));
  const text = toDynare(defineModel({ variables: 'y', locals: { a0: 'y', ...locals }, equations: ['a60 = 3'] }));
  assert.ok(text.length < 5000);
  assert.equal(parseDynare(text).steadyState().y, 3);
});

test('a model with no steady state is written with its guess', () => {
  assert.match(
    toDynare(defineModel({ variables: 'y', equations: ['y^2 = -1'], guess: { y: 4 } })),
    /initval;\n {2}y = 4;/,
  );
});

test('a printed expression has the value of the original', () => {
  const value = (expression) => evaluate(expression, () => 0.7);
  const reread = (expression) => {
    const [text] = print([expression], { leaf: ({ name }) => name, value });
    return value(parseText(readExpression, text, new Map([['a', parameter('a')]]), 'Text'));
  };
  const { node } = fc.letrec((tie) => ({
    node: fc.oneof(
      { maxDepth: 5 },
      fc.constantFrom(parameter('a'), literal(2), literal(-3), literal(1.5e-7)),
      fc.tuple(fc.constantFrom('negate', 'exp'), tie('node')).map(([operator, a]) => apply(operator, a)),
      fc
        .tuple(fc.constantFrom('+', '-', '*', '/', '^', '<', '==', 'max'), tie('node'), tie('node'))
        .map(([operator, a, b]) => apply(operator, a, b)),
    ),
  }));
  fc.assert(
    fc.property(node, (expression) => Object.is(reread(expression), value(expression))),
    { seed: 1, numRuns: 2000 },
  );
  for (const name of ['sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh', 'erfc']) {
    const expression = apply(name, literal(name === 'acosh' ? 1.3 : 0.3));
    assertClose(reread(expression), value(expression), 1e-14, name);
  }
  for (const expression of [0, -0.4].flatMap((b) =>
    ['boxcox', 'invboxcox'].map((name) => apply(name, parameter('a'), literal(b))),
  )) {
    assertClose(reread(expression), value(expression), 1e-14);
  }
});

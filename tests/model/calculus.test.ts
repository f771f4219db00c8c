import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { compile } from '../../lib/model/compile';
import { differentiate } from '../../lib/model/derivative';
import { evaluate, variable } from '../../lib/model/expression';
import { FUNCTIONS } from '../../lib/model/operators';
import { parseText, readExpression } from '../../lib/model/parser';
import { taylorCoefficients } from '../../lib/model/taylor';
import { assertAllClose, assertClose } from '../helpers';

const parse = (text) => parseText(readExpression, text, new Map([['x', variable('x')]]), 'Test');

const unary = Object.keys(FUNCTIONS).filter((name) => FUNCTIONS[name].length === 1);
const samples = [
  ...unary.map((name) => (name === 'acosh' ? 'acosh(1+x*x)' : `${name}(x*x+0.1)`)),
  ...['x^x', '2^x', 'x^-1.5', '-x/(1+x)', 'min(x,x^2)', 'max(x,x^2)', '(x>0.1)*x', 'normpdf(x,1,2)'],
  ...['boxcox(x,0)', 'boxcox(x,-3)', 'invboxcox(x,0)', 'invboxcox(x,0.4)'],
];

for (const text of samples) {
  test(`${text}: compiled value, derivative and Taylor series all agree with plain evaluation`, () => {
    const expression = parse(text);
    const f = (x) => evaluate(expression, () => x);
    const compiled = compile([expression, ...differentiate([expression], 'x')], { constants: [], inputs: [['x']] })(
      new Float64Array(),
    );
    const property = fc.property(fc.double({ min: 0.4, max: 0.7, noNaN: true }), (x) => {
      const out = new Float64Array(2);
      compiled(Float64Array.of(x), out);
      assertClose(out[0], f(x), 1e-15);
      assertClose(out[1], (f(x + 1e-6) - f(x - 1e-6)) / 2e-6, 1e-7);
      const series = taylorCoefficients(expression, () => x, 'x', 12);
      assertClose(
        series.reduceRight((sum, coefficient) => sum * 0.02 + coefficient, 0),
        f(x + 0.02),
        1e-12,
      );
    });
    fc.assert(property, { seed: 4, numRuns: 5 });
  });
}

test('known series come out exactly, at a zero base too', () => {
  assertAllClose(
    taylorCoefficients(parse('tan(x)'), () => 0, 'x', 7),
    [0, 1, 0, 1 / 3, 0, 2 / 15, 0, 17 / 315],
    1e-15,
  );
  assertAllClose(
    taylorCoefficients(parse('x^2+x^3'), () => 0, 'x', 5),
    [0, 0, 1, 1, 0, 0],
    0,
  );
});

test('Box–Cox loses no digits near its logarithmic limit', () => {
  assertClose(
    evaluate(parse('boxcox(x,1e-13)'), () => 3),
    Math.log(3),
    1e-12,
  );
});

test('an unavailable leaf is named', () => {
  assert.throws(() => compile([parse('x(-1)')], { constants: [], inputs: [['x']] }), /x\(-1\) is not available/);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { defineModel } from '../../lib/model/define';
import { warnOfLeadsInKinks } from '../../lib/model/leads-in-kinks';
import { warningsOf } from '../helpers';

function warningFor(equation, covariance = [[1]]) {
  const model = defineModel({
    variables: 'V z',
    shocks: 'e',
    equations: ['z = 0.9*z(-1) + 0.1*e', equation],
    covariance,
  });
  return warningsOf(() => warnOfLeadsInKinks(model, 'Projection')).join();
}

test('a choice with a lead inside is named, with the form that takes the expectation first', () => {
  assert.match(
    warningFor('V = max(exp(z) - 0.5, 0.95*V(+1))'),
    /expectation of the maximum.* add "expected = 0\.95\*V\(\+1\)" .* write max\(exp\(z\) - 0\.5, expected\)\.$/,
  );
  assert.match(warningFor('V = max(0, 0.01 + 1.5*z(+1))'), /write max\(0, expected\)/);
  assert.match(warningFor('0 = 2*min(V, 1 - z(+1)*V)'), /expectation of the minimum/);
  assert.match(warningFor('V = max(z(+1), V(+1)/2)'), /write max\(expected1, expected2\)/);
});

test('a payoff of tomorrow, a choice with no lead and a model with no risk raise no alarm', () => {
  for (const equation of [
    'V = 0.99*max(z(+1) - 0.1, 0)',
    'V = z + 0.9*max(V(+1), z(+1))',
    'V = exp(-z(+1))*max(z(+1) - z, 0)',
    'V = max(z, 0) + 0.9*V(+1)',
  ])
    assert.equal(warningFor(equation), '', equation);
  assert.equal(warningFor('V = max(z, 0.95*V(+1))', [[0]]), '');
});

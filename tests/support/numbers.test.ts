import assert from 'node:assert/strict';
import { test } from 'node:test';
import { tabulate } from '../../lib';
import { toNumbers } from '../../lib/support/numbers';

const frame = tabulate({ a: { x: 0.1, y: 'one' }, b: { x: 0.2, y: 'two' } });

test('arrays, typed arrays, Series and frames of one column give the same numbers', () => {
  const lists = [[0.1, 0.2], Float64Array.of(0.1, 0.2), frame.column('x'), frame.loc({ columns: ['x'] })];
  for (const list of lists) assert.deepEqual([...toNumbers('x', list)], [0.1, 0.2]);
  assert.deepEqual([...toNumbers('x', [1, null, undefined])], [1, NaN, NaN]);
});

test('what is not a list of numbers is refused by name, and never read as empty', () => {
  for (const value of [undefined, null, 3, '123', {}, { a: 1 }, new Map(), (a) => a])
    assert.throws(() => toNumbers('The series', value), /The series must be a list of numbers/);
  assert.throws(() => toNumbers('x', frame), /not a frame with 2 columns/);
  assert.throws(() => toNumbers('y', frame.column('y')), /entry 1 is the text "one"/);
  assert.throws(() => toNumbers('y', [[1], [2]]), /entry 1 is a list/);
});

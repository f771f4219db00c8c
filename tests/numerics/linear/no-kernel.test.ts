import assert from 'node:assert/strict';
import { test } from 'node:test';
import { arbitrary, identity, multiply } from '../../../lib/numerics/linear/dense';

// The kernel is loaded once in a process, so this test has a file to itself.
test('where the kernel gets no address space, products are made without it', (context) => {
  const refused = context.mock.method(Reflect.get(globalThis, 'WebAssembly'), 'Instance', function () {
    throw new RangeError('WebAssembly.Instance(): Out of memory');
  });
  const matrix = arbitrary(40 * 40);
  for (let again = 0; again < 2; again++) assert.deepEqual(multiply(matrix, identity(40), 40, 40, 40), matrix);
  assert.equal(refused.mock.callCount(), 1);
});

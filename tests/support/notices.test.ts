import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { test } from 'node:test';
import { collectWarnings, warn, withEachWarningOnce, withoutWarnings } from '../../lib/support/notices';
import { root, warningsOf } from '../helpers';

test('a loop of like warnings is summed up, and a different one still gets through', () => {
  const warnings = warningsOf(() => {
    for (let i = 0; i < 1600; i++) warn(`k = ${(i - 800) / 7e9} is outside.`);
    warn('Something else.');
  });
  assert.equal(warnings.length, 7);
  assert.equal(warnings[5], 'Something else.');
  assert.match(warnings[6], /^1595 more warnings of the same kind\. The last: k = /);
});

test('a script gets the sum when it pauses, and then starts counting again', () => {
  const script = `const { warn } = require('./dist/support/notices');
    for (let i = 0; i < 100; i++) warn('point ' + i);
    setTimeout(() => warn('point 100'));`;
  const lines = spawnSync(process.execPath, ['-e', script], { cwd: root, encoding: 'utf8' }).stderr.trim().split('\n');
  assert.deepEqual(lines.slice(4), [
    'Warning: point 4',
    'Warning: 95 more warnings of the same kind. The last: point 99',
    'Warning: point 100',
  ]);
});

test('warnings can be dropped, or given once', () => {
  const thrice = () => ['a', 'b', 'a'].forEach((text) => warn(text));
  assert.deepEqual(
    warningsOf(() => withoutWarnings(thrice)),
    [],
  );
  assert.deepEqual(
    warningsOf(() => withEachWarningOnce(thrice)),
    ['a', 'b'],
  );
});

test('expected warnings are returned and not printed', () => {
  const printed = warningsOf(() =>
    assert.deepEqual(
      collectWarnings(() => (warn('Mind this.'), 3)),
      { result: 3, warnings: ['Mind this.'] },
    ),
  );
  assert.deepEqual(printed, []);
});

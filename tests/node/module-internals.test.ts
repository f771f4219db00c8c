import assert from 'node:assert/strict';
import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runInThisContext } from 'node:vm';
import {
  forgetHalfLoadedModules,
  isModuleLoader,
  redirectRequests,
  substituteModule,
} from '../../lib/node/module-internals';
import { temporaryFolder } from '../helpers';
import { write } from '../jupyter/projects';

const isLoaded = (file) => file in require.cache;

function moduleWith(context, code) {
  const file = join(realpathSync(temporaryFolder(context)), 'module.js');
  write(file, code);
  return file;
}

test('a name can be redirected, and a module substituted', (context) => {
  const file = moduleWith(context, 'module.exports = "real";');
  redirectRequests(new Map([['no-such-package', file]]));
  assert.equal(require('no-such-package'), 'real');
  substituteModule(file, 'substitute');
  assert.equal(require('no-such-package'), 'substitute');
});

test('the loader is recognised on the stack of a module that is loading', (context) => {
  const stack = require(moduleWith(context, 'module.exports = new Error().stack;'));
  assert.ok(stack.match(/node:[^:]+/g).some(isModuleLoader));
  assert.ok(!isModuleLoader('node:internal/timers'));
});

test('a module whose loading was cut short is forgotten, with those that it had loaded', async (context) => {
  // This file must have finished loading itself.
  await new Promise(setImmediate);
  const whole = moduleWith(context, '');
  const inner = moduleWith(context, '');
  const stuck = moduleWith(context, `require(${JSON.stringify(inner)}); for (;;);`);
  require(whole);
  globalThis.load = () => require(stuck);
  for (let timeout = 50; !isLoaded(inner); timeout *= 2) {
    forgetHalfLoadedModules();
    assert.throws(() => runInThisContext('load()', { timeout }), /timed out/);
  }
  assert.ok(isLoaded(stuck));
  forgetHalfLoadedModules();
  assert.deepEqual([whole, inner, stuck].map(isLoaded), [true, false, false]);
});

import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { checkWritableFolder } from '../../lib/node/writable';
import { temporaryFolder } from '../helpers';

test('a folder that can be made passes, and nothing is left behind', (context) => {
  const folder = temporaryFolder(context);
  for (const path of ['.', 'a/b/c']) checkWritableFolder(join(folder, path));
  assert.deepEqual(readdirSync(folder), []);
});

test('a folder that cannot be made is refused in plain words', (context) => {
  const folder = temporaryFolder(context);
  writeFileSync(join(folder, 'file'), '');
  symlinkSync(join(folder, 'nowhere'), join(folder, 'link'), 'junction');
  for (const [path, message] of [
    ['file', /file is a file, not a folder/],
    ['file/a/b', /file is a file, not a folder/],
    ['link/a', /link is a link that leads nowhere/],
    [`a/${'b'.repeat(300)}`, /its name is too long/],
  ]) {
    assert.throws(() => checkWritableFolder(join(folder, path)), { name: 'InputError', message });
  }
  assert.deepEqual(readdirSync(folder).sort(), ['file', 'link']);
});

test('a folder without permission is refused', { skip: !process.getuid?.() }, (context) => {
  const folder = join(temporaryFolder(context), 'locked');
  mkdirSync(folder, { mode: 0o555 });
  assert.throws(() => checkWritableFolder(join(folder, 'out')), /do not have permission/);
});

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { whenUnlocked } from '../../lib/node/files';
import { root, temporaryFolder } from '../helpers';

test('on Windows a locked file is tried again, and any other failure is not', () => {
  const triesUntil = (successAt, code, platform) => {
    let tries = 0;
    whenUnlocked(() => {
      if (++tries < successAt) throw Object.assign(new Error(code), { code });
    }, platform);
    return tries;
  };
  assert.equal(triesUntil(3, 'EBUSY', 'win32'), 3);
  assert.throws(() => triesUntil(2, 'ENOSPC', 'win32'), /ENOSPC/);
  assert.throws(() => triesUntil(2, 'EBUSY', 'linux'), /EBUSY/);
});

test('figures and tables export on a Node that cannot require an ES module, as before 20.19', (context) => {
  const cwd = temporaryFolder(context);
  const script = `const kit = require(${JSON.stringify(root)});
    kit.exportFigure(kit.plot({ title: '$\\\\hat y$', lines: { y: [1, 2] } }), 'figure');
    kit.exportTable(kit.simulatedMoments(kit.perturb(kit.growth), { paths: 2, periods: 9 }), 'table.docx');`;
  const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
  const { status, stderr } = spawnSync(process.execPath, [...flags, '-e', script], { cwd, encoding: 'utf8' });
  assert.equal(status, 0, stderr);
  assert.match(readFileSync(join(cwd, 'figure.pdf'), 'latin1'), /^%PDF/);
});

// Compiles lib/ into dist/, and the AssemblyScript kernel into dist/tiles.wasm.
const { spawnSync } = require('node:child_process');
const { chmodSync, statSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');

/**
 * @param {string} compiler
 * @param {string[]} options
 */
function run(compiler, ...options) {
  const { status } = spawnSync(process.execPath, [require.resolve(compiler), ...options], {
    cwd: root,
    stdio: 'inherit',
  });
  if (status !== 0) process.exit(1);
}

/** @param {string} file */
function changedAt(file) {
  return statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? -Infinity;
}

const [source, binary] = ['kernels/tiles.ts', 'dist/tiles.wasm'];
if (changedAt(binary) < Math.max(changedAt(source), changedAt('scripts/build.cjs'))) {
  const flags = '-O3 --enable simd --runtime stub --initialMemory 33'.split(' ');
  run('assemblyscript/bin/asc.js', source, '--outFile', binary, ...flags);
}
run('typescript/bin/tsc');
chmodSync(join(root, 'dist/cli/main.js'), 0o755);

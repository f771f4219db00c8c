// Compiles lib/ into dist/, with the AssemblyScript kernel inlined, so that any bundler keeps it, and then
// bundles danfo and what runs in a browser.
const { spawnSync } = require('node:child_process');
const { chmodSync, readFileSync, rmSync, statSync, writeFileSync } = require('node:fs');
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

const source = 'lib/numerics/linear/wasm/tiles.ts';
const inlined = 'lib/numerics/linear/tiles.generated.ts';
if (changedAt(inlined) < Math.max(changedAt(source), changedAt('scripts/build.cjs'))) {
  const binary = join(root, 'dist/tiles.wasm');
  const flags = '-O3 --enable simd --runtime stub --initialMemory 33'.split(' ');
  run('assemblyscript/bin/asc.js', source, '--outFile', binary, ...flags);
  writeFileSync(join(root, inlined), `export const TILES_BASE64: string = '${readFileSync(binary, 'base64')}';\n`);
  rmSync(binary);
}
run('typescript/bin/tsc');
chmodSync(join(root, 'dist/cli/main.js'), 0o755);
Promise.all([require('./inline.cjs').inlinePackages(), require('./bundle.cjs').bundleAll()]).catch((error) => {
  // esbuild has printed its own errors.
  if (!error.errors) console.error(error);
  process.exitCode = 1;
});

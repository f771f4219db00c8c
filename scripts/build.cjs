// Compiles lib/ into dist/.
const { spawnSync } = require('node:child_process');
const { chmodSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');
const compiler = spawnSync(process.execPath, [require.resolve('typescript/bin/tsc')], { cwd: root, stdio: 'inherit' });
if (compiler.status !== 0) process.exit(1);
chmodSync(join(root, 'dist/cli/main.js'), 0o755);

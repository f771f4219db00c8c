// Installs and builds what is missing or out of date, so that any npm script works as the first command.
const { spawnSync } = require('node:child_process');
const { existsSync, readFileSync, readdirSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');
const stamp = join(root, 'dist/sources.tsbuildinfo');

/** @param {string} command */
function run(command) {
  if (spawnSync(command, { cwd: root, stdio: ['ignore', 2, 2], shell: true }).status === 0) return;
  console.error(`dsge-kit: "${command}" failed; its own messages are above.`);
  process.exit(1);
}

/**
 * @param {string} file
 * @returns {Record<string, { version?: string, optional?: boolean }>}
 */
function packagesOf(file) {
  return existsSync(join(root, file)) ? JSON.parse(readFileSync(join(root, file), 'utf8')).packages : {};
}

/** @returns {boolean} Whether every package of the lockfile is installed at its version. */
function isInstalled() {
  const installed = packagesOf('node_modules/.package-lock.json');
  return Object.entries(packagesOf('package-lock.json')).every(
    ([path, { version, optional }]) =>
      path === '' || optional || (installed[path]?.version === version && existsSync(join(root, path))),
  );
}

/** @returns {string} The name, size and time of every source file. */
function describeSources() {
  return ['lib', 'scripts']
    .filter((folder) => existsSync(join(root, folder)))
    .flatMap((folder) =>
      readdirSync(join(root, folder), { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
    )
    .filter((file) => !file.includes('.generated.'))
    .map((file) => {
      const entry = statSync(join(root, file));
      return entry.isDirectory() ? file : `${file} ${entry.size} ${entry.mtimeMs}`;
    })
    .join('\n');
}

if (Number(process.versions.node.split('.')[0]) < 20) {
  console.error(`dsge-kit needs Node 20 or later, and this is Node ${process.versions.node}.`);
  process.exit(1);
}
if (!isInstalled()) {
  console.error('Installing the dependencies (once)...');
  run('npm ci --include=dev --ignore-scripts');
}
const sources = describeSources();
if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== sources) {
  console.error('Building...');
  run('node scripts/build.cjs');
  writeFileSync(stamp, sources);
}

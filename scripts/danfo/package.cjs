// Makes dist/danfo/ a package that can stand wherever danfojs-node would: `dsge-kit/danfo`, and what cells import.
const { readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { copyDeclarations } = require('./declarations.cjs');

const FOLDER = join(__dirname, '../../dist/danfo');

/** @returns {{ text: string, inputs: string[] }} The package's index.js, once its other files are written. */
function writePackage() {
  copyDeclarations();
  const manifest = require.resolve('danfojs-node/package.json');
  const { name, version, license, types } = JSON.parse(readFileSync(manifest, 'utf8'));
  writeFileSync(
    join(FOLDER, 'package.json'),
    JSON.stringify({ name, version, license, main: 'index.js', types: 'index.d.ts' }, null, 2),
  );
  writeFileSync(join(FOLDER, 'index.d.ts'), `export * from './${types.replace('.d.ts', '')}';\n`);
  const declared = readFileSync(join(dirname(manifest), types), 'utf8');
  const names = /^export \{(.*)\}/m.exec(declared)?.[1].match(/\w+/g) ?? [];
  // Node finds the names for an `import` by reading this file, and knows getters of just this form.
  const lines = names.map(
    (key) => `Object.defineProperty(exports, '${key}', { enumerable: true, get() { return danfo.${key}; } });`,
  );
  const text = ["require('../node-host');", "const danfo = require('../report/danfo').danfo();", ...lines, ''].join(
    '\n',
  );
  return {
    text,
    inputs: ['lib/report/danfo/declarations.ts', 'scripts/danfo/package.cjs', 'scripts/danfo/declarations.cjs'],
  };
}

module.exports = { writePackage };

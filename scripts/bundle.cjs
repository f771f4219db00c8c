// Bundles what runs in a browser into dist/browser/bundles/, so that `dsge-kit site` needs no bundler, and danfo for
// Node into dist/danfo/, so that those who install the kit need none of its packages.
const { existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');

const root = join(__dirname, '..');
const FOLDER = 'dist/browser/bundles';
/** For each bundle, the files that it was made from, with their times. */
const RECORD = join(root, 'dist/bundles.tsbuildinfo');
const ALWAYS_READ = ['scripts/bundle.cjs', 'scripts/help.cjs', 'package.json'];

/** @typedef {import('esbuild').Plugin} Plugin */

/**
 * @param {RegExp} filter
 * @param {import('esbuild').OnResolveResult} result
 * @returns {Plugin} A plugin that resolves every import that matches in one way.
 */
function redirect(filter, result) {
  return { name: String(filter), setup: (build) => build.onResolve({ filter }, () => result) };
}

/**
 * @param {string} name
 * @param {string} [file]
 * @returns {Plugin} A plugin that puts a file of scripts/danfo/ in place of a package that danfo imports.
 */
const standIn = (name, file = name) =>
  redirect(new RegExp(`^${name}$`), { path: join(__dirname, 'danfo', `${file}.ts`) });

const DANFO_STAND_INS = [standIn('@tensorflow/tfjs', 'tfjs'), standIn('mathjs')];
const ABSENT = { path: join(root, 'lib/browser/packages/absent.ts') };
/** Where danfo for Node goes, from FOLDER. */
const DANFO = '../../danfo';
/** @type {import('esbuild').BuildOptions} */
const FOR_NODE = {
  platform: 'node',
  target: 'node20',
  external: ['@e965/xlsx'],
  // Node prints the line on which an uncaught error arose, so lines stay short.
  minifyWhitespace: false,
  minifyIdentifiers: false,
};

/** A file may import Node for functions that a page does not use. An import that is used fails the build below. */
const UNUSED_NODE = redirect(/^node:/, { external: true, sideEffects: false });
const BUNDLED_DANFO = /\/packages\/danfo$/;

/** @type {Record<string, import('esbuild').BuildOptions>} */
const BUNDLES = {
  'danfo.mjs': {
    entryPoints: ['lib/browser/packages/danfo.ts'],
    format: 'esm',
    plugins: [
      ...DANFO_STAND_INS,
      redirect(/^(fs|stream|stream-json.*|request|node-fetch|xlsx|plotly\.js-dist-min)$/, ABSENT),
    ],
  },
  [`${DANFO}/bundle.js`]: {
    ...FOR_NODE,
    entryPoints: ['danfojs-node'],
    plugins: [
      ...DANFO_STAND_INS,
      ...['xlsx', 'request', 'node-fetch'].map((name) => standIn(name)),
      redirect(/^\.\/tensorflow$/, { path: './tensorflow.js', external: true }),
      redirect(/^plotly\.js-dist-min$/, ABSENT),
    ],
  },
  [`${DANFO}/tensorflow.js`]: {
    ...FOR_NODE,
    entryPoints: ['scripts/danfo/tensorflow.ts'],
    mainFields: ['module', 'main'],
    plugins: [standIn('node-fetch')],
  },
  'kit.mjs': {
    entryPoints: ['lib/browser/kit.ts'],
    format: 'esm',
    minifyIdentifiers: false,
    plugins: [redirect(BUNDLED_DANFO, { path: './danfo.mjs', external: true })],
  },
  'worker.js': {
    entryPoints: ['lib/browser/worker/main.ts'],
    // A cell that prints an object shows the name of its class.
    minifyIdentifiers: false,
    plugins: [UNUSED_NODE, redirect(BUNDLED_DANFO, { path: join(root, FOLDER, 'danfo.mjs') })],
  },
  'page.js': { entryPoints: ['lib/browser/page/main.ts'], plugins: [UNUSED_NODE] },
  'page.css': { entryPoints: ['lib/browser/page/page.css'] },
};

/**
 * @param {string[]} inputs
 * @returns {string} A comment with the licence of each package among the inputs.
 */
function licences(inputs) {
  const folders = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8'));
    const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    const holders = file && readFileSync(join(root, folder, file), 'utf8').match(/^\s*Copyright (\(c\)|©|\d).*/gim);
    return `${name} ${version}, ${license} licence. ${(holders || []).map((line) => line.trim()).join(' ')}`;
  });
  return notices.length > 0 ? `/*! This file includes:\n${notices.join('\n').replace(/[<>*]/g, '')}\n*/\n` : '';
}

/**
 * @param {string} name
 * @returns {Promise<{ text: string, inputs: string[] }>}
 */
async function bundle(name) {
  const { outputFiles, metafile } = await require('esbuild').build({
    absWorkingDir: root,
    outfile: join(FOLDER, name),
    bundle: true,
    target: ['es2022', 'chrome111', 'firefox121', 'safari16.4'],
    minifyWhitespace: true,
    minifySyntax: true,
    minifyIdentifiers: true,
    legalComments: 'eof',
    logLevel: 'error',
    loader: { '.csv': 'text' },
    alias: {
      'csv-parse/sync': 'csv-parse/browser/esm/sync',
      'csv-stringify/sync': 'csv-stringify/browser/esm/sync',
      'simple-statistics': './node_modules/simple-statistics/dist/simple-statistics.mjs',
    },
    ...BUNDLES[name],
    write: false,
    metafile: true,
  });
  const [{ imports, inputs }] = Object.values(metafile.outputs);
  const needed = imports.find(({ path }) => path.startsWith('node:'));
  if (needed && BUNDLES[name].platform !== 'node')
    throw new Error(`${FOLDER}/${name} runs in a browser, but some of its code needs ${needed.path}.`);
  return { text: outputFiles[0].text + licences(Object.keys(inputs)), inputs: Object.keys(metafile.inputs) };
}

/** @param {string} file */
const timeOf = (file) => statSync(join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;

/** Makes each bundle, and the editor's help, unless none of its inputs has changed. */
async function bundleAll() {
  /** @type {Record<string, Record<string, number>>} */
  const record = existsSync(RECORD) ? JSON.parse(readFileSync(RECORD, 'utf8')) : {};
  /**
   * @param {string} name
   * @param {(name: string) => Promise<{ text: string, inputs: string[] }>} make
   */
  const update = async (name, make) => {
    const file = join(root, FOLDER, name);
    const isCurrent = record[name] && Object.entries(record[name]).every(([input, time]) => timeOf(input) === time);
    if (isCurrent && existsSync(file)) return;
    const { text, inputs } = await make(name);
    writeFileSync(file, text);
    record[name] = Object.fromEntries([...inputs, ...ALWAYS_READ].map((input) => [input, timeOf(input)]));
  };
  for (const folder of ['.', DANFO]) mkdirSync(join(root, FOLDER, folder), { recursive: true });
  const [danfo, ...others] = Object.keys(BUNDLES);
  await update(danfo, bundle);
  await update(`${DANFO}/index.js`, async () => require('./danfo/package.cjs').writePackage());
  require('./danfo/declarations.cjs').redirectDeclarations();
  await Promise.all([
    ...others.map((name) => update(name, bundle)),
    update('help.json', async () => require('./help.cjs').describeKit(root)),
  ]);
  writeFileSync(RECORD, JSON.stringify(record));
}

module.exports = { bundleAll };

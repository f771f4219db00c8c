// The kit uses two functions of @stdlib, which come as 22 MB of packages, two of DejaVu's 12 MB of fonts, and a few
// components of MathJax's 24 MB. Just those go into dist/, with their licences, so that users need not install the rest.
const { cpSync, readFileSync, writeFileSync } = require('node:fs');
const { basename, join } = require('node:path');

const root = join(__dirname, '..');
const FONT_FILES = ['ttf/DejaVuSans.ttf', 'ttf/DejaVuSerif.ttf', 'LICENSE'];
const CALLERS = ['lib/numerics/probability/normal.ts', 'lib/numerics/probability/chi-square.ts'];

/** @type {import('esbuild').Plugin} */
const leaveOtherImports = {
  name: 'leave-other-imports',
  setup(build) {
    build.onResolve({ filter: /./ }, ({ kind, path, importer }) =>
      kind === 'entry-point' || `${importer} ${path}`.includes('@stdlib') ? undefined : { external: true },
    );
  },
};

const MATHJAX_COMPONENTS = [
  ...['core', 'adaptors/liteDOM', 'input/tex-base', 'input/tex/extensions/ams', 'input/tex/extensions/boldsymbol'],
  ...['output/svg', 'output/svg/fonts/tex'],
];

/** Joins MathJax's components into one module. They meet in a global, so they are given globals of their own. */
function joinMathJax() {
  const { version } = JSON.parse(readFileSync(require.resolve('mathjax/package.json'), 'utf8'));
  const lines = [
    `/*! MathJax ${version}. Copyright The MathJax Consortium. Apache-2.0 licence: see mathjax.LICENSE. */`,
    `const MathJax = { version: '${version}', _: {}, config: {} }, globalThis = { MathJax }, window = undefined;`,
    ...MATHJAX_COMPONENTS.map((name) => `${readFileSync(require.resolve(`mathjax/es5/${name}.js`), 'utf8')};`),
    'module.exports = MathJax._;',
  ];
  writeFileSync(join(root, 'dist/mathjax.js'), lines.join('\n'));
  cpSync(require.resolve('mathjax/LICENSE'), join(root, 'dist/mathjax.LICENSE'));
}

/** Copies the fonts and MathJax, and replaces the compiled callers of @stdlib by bundles. */
async function inlinePackages() {
  joinMathJax();
  for (const file of FONT_FILES)
    cpSync(require.resolve(`dejavu-fonts-ttf/${file}`), join(root, 'dist/fonts', basename(file)));
  await require('esbuild').build({
    absWorkingDir: root,
    entryPoints: CALLERS,
    outbase: 'lib',
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    legalComments: 'eof',
    logLevel: 'error',
    plugins: [leaveOtherImports],
  });
}

module.exports = { inlinePackages };

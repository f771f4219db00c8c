import { builtinModules } from 'node:module';
import javascript from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of lib/, lowest first. Each imports only from itself and from those before it. */
const portable = ['support', 'numerics', 'model', 'dynare', 'solvers', 'analysis', 'economies', 'report'];
const layers = [...portable, 'node', 'export', 'jupyter', 'browser', 'classroom', 'cli'];

const NEEDS_NODE = 'The folders down to report/ are free of Node. Ask the host in support/host.ts.';
const nodeModules = `^(node:|(${builtinModules.join('|')})$)`;

/** Rules that refuse `import` and `require` of whatever matches one of the patterns. */
function forbidImports(patterns) {
  const calls = patterns.map(({ regex, message }) => ({
    selector: `CallExpression[callee.name="require"] > Literal[value=/${regex.replaceAll('/', '\\u002F')}/]`,
    message,
  }));
  return { 'no-restricted-imports': ['error', { patterns }], 'no-restricted-syntax': ['error', ...calls] };
}

const layerRules = layers.slice(0, -1).map((layer, index) => {
  const isPortable = portable.includes(layer);
  const alsoBarred = [...(isPortable ? ['portable', 'node-host'] : []), ...(layer === 'solvers' ? ['dynare'] : [])];
  const higher = [...layers.slice(index + 1), 'index', ...alsoBarred].join('|');
  const upward = {
    regex: `^(\\.\\./)+(${higher})(/|$)`,
    message: `lib/${layer} may import only from the layers below it.`,
  };
  const nodeGlobals = ['process', 'Buffer', '__dirname', '__filename', 'global'].map((name) => ({
    name,
    message: NEEDS_NODE,
  }));
  return {
    files: [`lib/${layer}/**`],
    rules: isPortable
      ? {
          ...forbidImports([upward, { regex: nodeModules, message: NEEDS_NODE }]),
          'no-restricted-globals': ['error', ...nodeGlobals],
        }
      : forbidImports([upward]),
  };
});

export default typescript.config(
  { ignores: ['dist', 'dsge-kit-site', 'notebooks', '**/*.generated.ts'] },
  javascript.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: 'error',
      // Heavy packages are loaded with require() at first use, so that `solve` starts quickly.
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
  {
    files: ['lib/**/*.ts', 'bench/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layerRules,
);

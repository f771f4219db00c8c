import javascript from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of lib/, lowest first. Each imports only from itself and from those before it. */
const layers = ['support', 'numerics', 'model', 'solvers', 'analysis', 'economies', 'report', 'jupyter', 'cli'];

const layerRules = layers.slice(0, -1).map((layer, index) => {
  const higher = [...layers.slice(index + 1), 'index'].join('|');
  const message = `lib/${layer} may import only from the layers below it.`;
  return {
    files: [`lib/${layer}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns: [{ regex: `^(\\.\\./)+(${higher})(/|$)`, message }] }] },
  };
});

export default typescript.config(
  { ignores: ['dist', 'notebooks'] },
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
    files: ['lib/**/*.ts', 'bench/**/*.ts', 'kernels/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  layerRules,
);

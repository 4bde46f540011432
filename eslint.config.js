import js from '@eslint/js';
import nx from '@nx/eslint-plugin';
import { defineConfig } from 'eslint/config';
import { builtinModules } from 'node:module';
import ts from 'typescript-eslint';

const layers = ['model', 'analysis', 'solver', 'pass', 'edge', 'assembly', 'tool'].map((name) => `layer:${name}`);

const depConstraints = layers.map((sourceTag, index) => ({
  sourceTag,
  onlyDependOnLibsWithTags: layers.slice(0, index + 1),
  bannedExternalImports: index < layers.indexOf('layer:assembly') ? ['rxjs'] : [],
}));

function portable(files, ...patterns) {
  const node = { regex: `^(node:.*|${builtinModules.join('|')})$`, message: 'Libraries must run outside Node too.' };
  return {
    files,
    ignores: ['packages/cli/**', 'packages/pipeline/src/workers/**', 'packages/target-descriptions/src/load*'],
    rules: { 'no-restricted-imports': ['error', { patterns: [node, ...patterns] }] },
  };
}

export default defineConfig(
  { ignores: ['**/dist', '.nx', 'coverage'] },
  js.configs.recommended,
  ts.configs.recommended,
  {
    files: ['**/*.{js,mjs,cjs}'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly', URL: 'readonly' } },
  },
  {
    files: ['{packages,tools}/*/src/**/*.ts'],
    plugins: { '@nx': nx },
    rules: {
      '@nx/enforce-module-boundaries': [
        'error',
        { depConstraints, checkDynamicDependenciesExceptions: ['@spillway/**'] },
      ],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  portable(['packages/*/src/**/*.ts']),
  portable(['packages/spill-{problem,greedy,interval,chordal,holes,ilp,reductions}/src/**/*.ts'], {
    regex: '^@spillway/(?!spill-(?!code|model)|arrays$)',
    message: 'Solvers see only a spill problem.',
  }),
  portable(['packages/checker/src/**/*.ts'], {
    regex: '^@spillway/(?!ir(/|$)|arrays$)',
    message: 'The checker is independent of the passes.',
  }),
);

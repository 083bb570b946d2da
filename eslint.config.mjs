import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

/** The folders of src. Each may import only from those before it. */
const LAYERS = [
  'errors',
  'time',
  'options',
  'events',
  'collections',
  'aggregates',
  'policies',
  'runner',
  'operators',
  'buffers',
  'tasks',
  'config',
  'resume',
  'node',
  'kafka',
  'angular',
  'cli',
];

/** The packages that a folder may import, where that is not just rxjs. */
const PACKAGES = {
  errors: [],
  events: [],
  collections: [],
  aggregates: [],
  policies: [],
  runner: [],
  'tasks/bullmq': ['rxjs', 'bullmq', 'ioredis', 'node:.*'],
  config: ['rxjs', 'valibot', 'yaml'],
  resume: ['rxjs', 'devalue'],
  node: ['node:.*'],
  kafka: ['rxjs', 'node:.*'],
  angular: ['rxjs', '@angular/core', '@angular/core/rxjs-interop'],
  cli: ['rxjs', 'node:.*'],
};

function importRules(folder) {
  const [layer] = folder.split('/');
  const allowed = PACKAGES[folder] ?? ['rxjs'];
  const below = [...LAYERS.slice(LAYERS.indexOf(layer) + 1), 'index\\.js'];
  const patterns = [
    { regex: `^(\\.\\./)+(${below.join('|')})(/|$)`, message: `Imports point up this list: ${LAYERS.join(', ')}.` },
    {
      regex: `^(?!\\.|(${allowed.join('|')})$)`,
      message: `src/${folder} may import these packages: ${allowed.join(', ') || 'none'}.`,
    },
  ];
  if (layer === 'policies' || layer === 'runner')
    patterns.push({ regex: '/time/(alarm|clock)\\.js$', message: 'Policies and the runner have no clock or timer.' });
  return { files: [`src/${folder}/**/*.ts`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  globalIgnores(['**/dist/', '**/.angular/', 'coverage/', '.cache/']),
  js.configs.recommended,
  ts.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['spec/**'], languageOptions: { globals: globals.jest } },
  { files: ['src/**/*.ts'], rules: { '@typescript-eslint/explicit-function-return-type': 'error' } },
  [...LAYERS, 'tasks/bullmq'].map(importRules),
  {
    files: ['src/{policies,runner}/**/*.ts'],
    rules: {
      'no-restricted-globals': ['error', 'setTimeout', 'setInterval', 'performance'],
      'no-restricted-properties': ['error', { object: 'Date', property: 'now' }],
    },
  },
);

import js from '@eslint/js';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import svelte from 'eslint-plugin-svelte';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import ts from 'typescript-eslint';

const serverParts = [
  'config',
  'feed',
  'kernel',
  'problems',
  'process',
  'runtime',
  'search',
  'telemetry',
  'terminal',
  'watch',
].map((folder) => `server/${folder}`);

/** Imports point one way. Each entry names folders, and the folders that they may not import. */
const zones = [
  { target: 'shared', from: ['server', 'web'] },
  { target: 'server', from: 'web' },
  { target: 'web', from: 'server' },
  { target: 'server/http', from: 'server/cli' },
  { target: 'server/supervisor', from: ['server/cli', 'server/http'] },
  { target: serverParts, from: ['server/cli', 'server/http', 'server/supervisor'] },
];

export default defineConfig(
  { ignores: ['**/dist', '**/test-results', '**/.jaffle'] },
  js.configs.recommended,
  ts.configs.strict,
  svelte.configs.recommended,
  svelte.configs.prettier,
  {
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
    rules: {
      eqeqeq: 'error',
      // Escape sequences and control characters are this project's subject matter.
      'no-control-regex': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.svelte', '**/*.svelte.ts'],
    languageOptions: { parserOptions: { parser: ts.parser } },
  },
  {
    files: ['{server,shared,web}/**/*.{ts,svelte}'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver()],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['{server,shared}/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['{test,e2e}/**'],
    rules: { '@typescript-eslint/no-non-null-assertion': 'off' },
  },
);

import { chmodSync, cpSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import tailwindcss from '@tailwindcss/vite';
import { defineConfig, type Plugin } from 'vitest/config';
import packageJson from './package.json' with { type: 'json' };

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** What the server's bundle needs beside it. */
function finishServer(): Plugin {
  return {
    name: 'finish-server',
    applyToEnvironment: (environment) => environment.name === 'ssr',
    writeBundle() {
      chmodSync(fromRoot('dist/server/jaffle.js'), 0o755);
      rmSync(fromRoot('dist/python'), { recursive: true, force: true });
      cpSync(fromRoot('server/kernel/python'), fromRoot('dist/python'), {
        recursive: true,
        filter: (path) => !path.endsWith('__pycache__'),
      });
    },
  };
}

const isBuild = !process.env.VITEST;

export default defineConfig({
  root: fromRoot('web'),
  plugins: [svelte({ configFile: false }), tailwindcss(), finishServer()],
  worker: { format: 'es' },
  builder: {},
  environments: {
    client: {
      build: {
        outDir: fromRoot('dist/web'),
        emptyOutDir: true,
        // The page's content security policy allows no data: URLs for fonts or scripts.
        assetsInlineLimit: 0,
        license: { fileName: 'licenses.md' },
      },
    },
    ssr: {
      // Node takes a millisecond for each module that it loads, so what start-up needs is bundled.
      resolve: {
        noExternal: isBuild ? true : undefined,
        external: Object.keys({ ...packageJson.dependencies, ...packageJson.optionalDependencies }),
      },
      build: {
        license: { fileName: 'licenses.md' },
        outDir: fromRoot('dist/server'),
        emptyOutDir: true,
        copyPublicDir: false,
        target: 'node20.19',
        rolldownOptions: {
          input: {
            jaffle: fromRoot('server/cli/main.ts'),
            'terminal-worker': fromRoot('server/terminal/worker.ts'),
            'problem-worker': fromRoot('server/problems/worker.ts'),
            'search-worker': fromRoot('server/search/worker.ts'),
            'narrowing-worker': fromRoot('server/search/narrowing-worker.ts'),
            'config-loader': fromRoot('server/config/reload-main.ts'),
            guardian: fromRoot('server/process/guardian-main.ts'),
          },
          // One flat folder, so that any module finds the others relative to its own URL.
          output: {
            entryFileNames: '[name].js',
            chunkFileNames: '[name]-[hash].js',
            // Names are kept, for stack traces.
            minify: { mangle: false },
            // A file for each of these, with all that it imports, spares Node a long chain of small loads.
            codeSplitting: {
              groups: ['program', 'load-config', 'start'].map((name, index) => ({
                name,
                test: new RegExp(`/server/cli/${name}\\.ts$`),
                priority: 3 - index,
              })),
            },
          },
        },
      },
    },
  },
  test: {
    root: fromRoot('.'),
    include: ['test/**/*.test.ts'],
    testTimeout: 60_000,
    // Most tests wait on processes, so more of them than cores can run at once.
    maxWorkers: Math.max(3, availableParallelism() - 1),
    expect: { requireAssertions: true, poll: { timeout: 20_000, interval: 25 } },
  },
});

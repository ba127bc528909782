import { chmodSync, cpSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import tailwindcss from '@tailwindcss/vite';
import type { EnvironmentOptions } from 'vite';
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

/** On a busy machine the bundler would print a table of its own timings. */
const checks = { bundlerTimings: false };

interface NodeBuild {
  input: Record<string, string>;
  /** The file that credits the packages which are bundled. */
  licenses: string;
  /** Modules in `server/cli`. A file for each, with all that it imports, spares Node a long chain of small loads. */
  groups?: string[];
  /** The first build into the folder empties it. */
  isFirst?: boolean;
}

/** A build into `dist/server`. */
function forNode({ input, licenses, groups = [], isFirst = false }: NodeBuild): EnvironmentOptions {
  return {
    consumer: 'server',
    // Node takes a millisecond for each module that it loads, so what start-up needs is bundled.
    resolve: {
      noExternal: isBuild ? true : undefined,
      external: Object.keys({ ...packageJson.dependencies, ...packageJson.optionalDependencies }),
    },
    build: {
      license: { fileName: licenses },
      outDir: fromRoot('dist/server'),
      emptyOutDir: isFirst,
      copyPublicDir: false,
      target: 'node20.19',
      rolldownOptions: {
        input,
        checks,
        // One flat folder, so that any module finds the others relative to its own URL.
        output: {
          entryFileNames: '[name].js',
          chunkFileNames: '[name]-[hash].js',
          // Names are kept, for stack traces.
          minify: { mangle: false },
          codeSplitting: {
            groups: groups.map((name, index) => ({
              name,
              test: new RegExp(`/server/cli/(?:commands/)?${name}\\.ts$`),
              priority: groups.length - index,
            })),
          },
        },
      },
    },
  };
}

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
        rolldownOptions: { checks },
        license: { fileName: 'licenses.md' },
      },
    },
    ssr: forNode({
      input: {
        jaffle: fromRoot('server/cli/main.ts'),
        'config-loader': fromRoot('server/config/reload-main.ts'),
        guardian: fromRoot('server/process/guardian-main.ts'),
      },
      licenses: 'licenses.md',
      groups: ['program', 'load-config', 'start'],
      isFirst: true,
    }),
    // Workers are built apart. They would otherwise load the whole command, for the few modules that they share with it.
    workers: forNode({
      input: {
        'terminal-worker': fromRoot('server/terminal/worker.ts'),
        'problem-worker': fromRoot('server/problems/worker.ts'),
        'search-worker': fromRoot('server/search/worker.ts'),
        'receiver-worker': fromRoot('server/telemetry/receiver-worker.ts'),
        'export-worker': fromRoot('server/telemetry/export/worker.ts'),
        'narrowing-worker': fromRoot('server/search/narrowing-worker.ts'),
      },
      licenses: 'worker-licenses.md',
    }),
  },
  test: {
    root: fromRoot('.'),
    include: ['test/**/*.test.ts'],
    // A timeout only ends a test that hangs, so each is far beyond what a busy machine needs.
    testTimeout: 180_000,
    // Most tests wait on processes, so more of them than cores can run at once.
    maxWorkers: Math.max(4, availableParallelism() - 1),
    // No test leaves state behind, and a new process for each file would load the source again.
    isolate: false,
    expect: { requireAssertions: true, poll: { timeout: 60_000, interval: 25 } },
  },
});

import { chmodSync, cpSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import tailwindcss from '@tailwindcss/vite';
import { defineConfig, type Plugin } from 'vitest/config';
import packageJson from './package.json' with { type: 'json' };

const fromRoot = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/**
 * re2-wasm ships a script that makes one instance for good, and hooks itself into whichever host
 * it detects. As a function that sees no host, it runs anywhere and can replace a dead instance.
 * Its decoder must keep a leading U+FEFF, or a match that starts with one comes back short.
 */
function re2Factory(): Plugin {
  const id = 'virtual:re2-factory';
  return {
    name: 're2-factory',
    resolveId: (source) => (source === id ? `\0${id}` : undefined),
    load(source) {
      if (source !== `\0${id}`) return undefined;
      return `export default function createRe2(Module) {
        var process, require, module, window, importScripts, print, read, quit, __dirname;
        var TextDecoder = class extends globalThis.TextDecoder {
          constructor(label) { super(label, { ignoreBOM: true }); }
        };
        ${readFileSync(fromRoot('node_modules/re2-wasm/build/wasm/re2.js'), 'utf8')}
        return Module;
      }`;
    },
  };
}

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
  plugins: [svelte({ configFile: false }), tailwindcss(), re2Factory(), finishServer()],
  worker: {
    format: 'es',
    plugins: () => [re2Factory()],
  },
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
            guardian: fromRoot('server/process/guardian-main.ts'),
          },
          // One flat folder, so that any module finds the others relative to its own URL.
          output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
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

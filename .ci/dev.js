// `npm run dev [-- FOLDER]`: runs a project, and serves the page from its source with hot reload.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { createServer } from 'vite';

const [project = 'examples/shop'] = process.argv.slice(2);

const jaffle = spawn(
  process.execPath,
  ['dist/server/jaffle.js', 'start', '--quiet', '-C', project],
  { stdio: ['ignore', 'inherit', 'pipe'] },
);
jaffle.on('close', (code) => process.exit(code ?? 1));
process.on('exit', () => jaffle.kill());
// The terminal sends Ctrl-C to Jaffle too. This script stays until the project has stopped.
process.on('SIGINT', () => undefined);

/** Jaffle's link leads to the built page, so it is kept back. Its other messages are passed on. */
const link = await new Promise((resolve) => {
  createInterface({ input: jaffle.stderr }).on('line', (line) => {
    const [address] = /http:\S+#token=[\w-]+/.exec(line) ?? [];
    if (address) resolve(new URL(address));
    else console.error(line);
  });
});

// Jaffle refuses a request whose Origin differs from its Host, so the proxy must change neither.
const vite = await createServer({
  clearScreen: false,
  server: { proxy: { '/api/': { target: link.origin, changeOrigin: false } } },
});
await vite.listen();
console.error(`The page, with hot reload: ${vite.resolvedUrls.local[0]}${link.hash}`);

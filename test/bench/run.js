// npm run bench [-- name…]
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';

const ALL = [
  'throughput',
  'launch',
  'flood',
  'search',
  'history-search',
  'logs-query',
  'live',
  'problems',
  'history',
  'readers',
  'chatter',
  'telemetry',
  'supervision',
  'config',
  'kernel',
];

const wanted = process.argv.slice(2);
const unknown = wanted.find((name) => !ALL.includes(name));
if (unknown) {
  console.error(`There is no benchmark "${unknown}". Choose from: ${ALL.join(', ')}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}`);
for (const name of wanted.length > 0 ? wanted : ALL) {
  const { title, run } = await import(`./${name}.js`);
  const directory = mkdtempSync(join(tmpdir(), 'jaffle-bench-'));
  console.log(`\n${title}`);
  try {
    await run(directory);
  } finally {
    rmSync(directory, { recursive: true, force: true });
  }
}

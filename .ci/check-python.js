// node .ci/check-python.js lint | format | types
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { PositionEncoding, Workspace } from '@astral-sh/ruff-wasm-nodejs';
import { globSync } from 'tinyglobby';
import { findPython } from './python.js';

const SOURCE = 'server/kernel/python';

const workspace = (...more) =>
  new Workspace(
    {
      'line-length': 100,
      'target-version': 'py39',
      lint: { select: ['E', 'W', 'F', 'B', 'UP', 'SIM', ...more], ignore: ['ANN401'] },
    },
    PositionEncoding.Utf16,
  );

function lint(rewrite) {
  const [forSource, forOthers] = [workspace('ANN'), workspace()];
  const faults = globSync('{server,examples,test}/**/*.py').flatMap((path) => {
    const ruff = path.startsWith(SOURCE) ? forSource : forOthers;
    const written = readFileSync(path, 'utf8');
    const formatted = ruff.format(written);
    if (rewrite && formatted !== written) writeFileSync(path, formatted);
    return [
      ...(rewrite || formatted === written
        ? []
        : [`${path}: not formatted. Run "npm run format".`]),
      ...ruff
        .check(formatted)
        .map(({ code, message, start_location: { row } }) => `${path}:${row}: ${code} ${message}`),
    ];
  });
  for (const fault of faults) console.error(fault);
  return faults.length === 0;
}

function checkTypes() {
  const args = [
    'pyright',
    '--pythonpath',
    findPython() ?? 'python3',
    '--pythonversion',
    '3.9',
    '--warnings',
    SOURCE,
  ];
  return spawnSync('npx', args, { stdio: 'inherit' }).status === 0;
}

const [task] = process.argv.slice(2);
process.exitCode = (task === 'types' ? checkTypes() : lint(task === 'format')) ? 0 : 1;

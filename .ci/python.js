import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const VIRTUALENV = fileURLToPath(new URL('../node_modules/.cache/python', import.meta.url));

/** The example of a Jupyter extension is for the classic notebook server. gRPC is a second client for the receiver. */
const MODULES = ['ipykernel', 'pytest', 'tornado', 'sphinx', 'grpc', 'notebook.notebookapp'];
export const PIP_PACKAGES = [
  'ipykernel',
  'pytest',
  'tornado',
  'sphinx',
  'grpcio',
  'notebook<7',
  'setuptools',
];
export const DEBIAN_PACKAGES = [
  'ipykernel',
  'pytest',
  'tornado',
  'sphinx',
  'grpcio',
  'notebook',
].map((name) => `python3-${name}`);

const CHECK = `import sys, importlib.util as u; sys.exit(sys.version_info < (3, 9) or not all(map(u.find_spec, ${JSON.stringify(MODULES)})))`;

/** A `python3` that has all that the tests need: in our own virtualenv, or else on PATH. */
export function findPython() {
  return [join(VIRTUALENV, 'bin'), ...(process.env.PATH ?? '').split(delimiter), '/usr/bin']
    .map((folder) => join(folder, 'python3'))
    .find((path) => existsSync(path) && spawnSync(path, ['-c', CHECK]).status === 0);
}

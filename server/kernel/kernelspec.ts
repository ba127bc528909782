import { existsSync, readdirSync, readFileSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import * as z from 'zod/mini';
import { suggest } from '../../shared/hcl/diagnostic.ts';
import { LaunchError } from '../process/launch.ts';
import { programsNamed } from '../process/programs.ts';

export interface KernelChoice {
  kernelName?: string;
  python?: string;
  cwd: string;
  env: NodeJS.ProcessEnv;
}

const KERNEL_JSON = z.object({
  argv: z.array(z.string()).check(z.minLength(1)),
  env: z.optional(z.record(z.string(), z.string())),
  interrupt_mode: z.optional(z.string()),
});

export type Kernelspec = z.infer<typeof KERNEL_JSON>;

/** The names that ipykernel answers to without having been registered. */
const NATIVE_NAMES = ['python3', 'python'];

/**
 * Stops ipykernel from capturing a subprocess's output, which would otherwise be both echoed and
 * published.
 */
const NO_CAPTURE = '--IPKernelApp.capture_fd_output=False';

function findPython({ python, cwd, env }: KernelChoice): string {
  const inEnvironment = (folder: string | undefined): string[] =>
    folder ? [join(folder, 'bin/python')] : [];
  const names = python
    ? [python]
    : [
        ...inEnvironment(env.VIRTUAL_ENV),
        ...inEnvironment(join(cwd, '.venv')),
        'python3',
        'python',
      ];
  const [found] = names.flatMap((name) => programsNamed(name, cwd, env.PATH ?? ''));
  if (found) return found;
  throw new LaunchError(
    python
      ? `there is no Python at "${python}". Correct "python", or run: python3 -m venv .venv`
      : 'there is no python3 on PATH. Install it ("sudo apt install python3" or "brew install python"), or activate a virtualenv',
    127,
  );
}

/** Where Jupyter looks, the most specific first. */
function dataFolders({ env }: KernelChoice, python: string | undefined): string[] {
  const home = env.HOME ?? homedir();
  const own =
    process.platform === 'darwin'
      ? join(home, 'Library/Jupyter')
      : join(env.XDG_DATA_HOME ?? join(home, '.local/share'), 'jupyter');
  const prefixes = python
    ? [python, realpathSync(python)].map((path) => dirname(dirname(path)))
    : [];
  return [
    ...(env.JUPYTER_PATH?.split(delimiter) ?? []),
    env.JUPYTER_DATA_DIR ?? own,
    ...[...prefixes, '/usr/local', '/usr'].map((prefix) => join(prefix, 'share/jupyter')),
  ].map((folder) => join(folder, 'kernels'));
}

function readKernelspec(folder: string): Kernelspec {
  const path = join(folder, 'kernel.json');
  try {
    const spec = KERNEL_JSON.parse(JSON.parse(readFileSync(path, 'utf8').replace(/^\ufeff/, '')));
    return { ...spec, argv: spec.argv.map((each) => each.replaceAll('{resource_dir}', folder)) };
  } catch {
    throw new LaunchError(
      `${path} is not a kernelspec. Make it again: python3 -m ipykernel install --user`,
    );
  }
}

function findNamed(name: string, choice: KernelChoice): Kernelspec | undefined {
  let python: string | undefined;
  try {
    python = findPython(choice);
  } catch {
    // A kernelspec may name an interpreter that is on no path.
  }
  const installed = dataFolders(choice, python)
    .filter((folder) => existsSync(folder))
    .flatMap((folder) =>
      readdirSync(folder).map((each) => ({ name: each, path: join(folder, each) })),
    )
    .filter(({ path }) => existsSync(join(path, 'kernel.json')));
  const found = installed.find((each) => each.name.toLowerCase() === name.toLowerCase());
  if (found) return readKernelspec(found.path);
  if (NATIVE_NAMES.includes(name)) return undefined;
  const others = suggest(name, new Set(installed.map((each) => each.name)));
  throw new LaunchError(
    `there is no kernelspec "${name}". ${others} To make it, run: python3 -m ipykernel install --user --name ${name}`,
  );
}

/** How to start a kernel. `{connection_file}` is left in its arguments. */
export function findKernelspec(choice: KernelChoice): Kernelspec {
  const named = choice.kernelName === undefined ? undefined : findNamed(choice.kernelName, choice);
  const [program = 'python', ...args] = named?.argv ?? [
    'python',
    '-m',
    'ipykernel_launcher',
    '-f',
    '{connection_file}',
  ];
  // As in Jupyter, a bare "python" is the one at hand.
  const interpreter = NATIVE_NAMES.includes(program) ? findPython(choice) : program;
  const extra = args.some((each) => each.startsWith('ipykernel')) ? [NO_CAPTURE] : [];
  return { ...named, argv: [interpreter, ...args, ...extra] };
}

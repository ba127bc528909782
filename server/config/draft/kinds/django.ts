import { relative } from 'node:path';
import type { Folder } from '../folder.ts';
import type { Finding } from '../kind.ts';
import { answersNo, shellCommand } from '../shell.ts';

const USUAL_PORT = 8000;

const VIRTUALENVS = ['.venv', 'venv', 'env', '.env'];

/** Tools that keep a project's environment, with the files that show each. */
const MANAGERS = [
  { tool: 'uv', lockFile: 'uv.lock', section: '[tool.uv' },
  { tool: 'poetry', lockFile: 'poetry.lock', section: '[tool.poetry' },
  { tool: 'pdm', lockFile: 'pdm.lock', section: '[tool.pdm' },
  { tool: 'pipenv', lockFile: 'Pipfile' },
];

/**
 * Python that fails if Django is not installed. It takes the project's folder off `sys.path`, so
 * that nothing is imported from there.
 */
const HAS_DJANGO =
  'import sys; sys.path = [p for p in sys.path if p]; import importlib.util as u; sys.exit(not u.find_spec("django"))';

interface Python {
  words: string[];
  needs: string[];
}

export function django(folder: Folder): Finding | undefined {
  if (!folder.has('manage.py')) return undefined;
  // Flask projects have a manage.py too. It is searched as bytes, since Python allows any code page.
  if (!folder.files.bytes(folder.pathOf('manage.py')).includes('django')) return undefined;
  const { words, needs } = pythonOf(folder);
  const manage = shellCommand(...words, 'manage.py');
  const common = { cwd: folder.path, usesDatabase: true };
  return {
    what: 'a Django project',
    file: folder.pathOf('manage.py'),
    sources: [
      {
        ...common,
        type: 'process',
        name: folder.isTop ? 'django' : folder.name,
        command: `${manage} runserver $PORT`,
        port: USUAL_PORT,
      },
      { ...common, type: 'job', name: 'migrate', command: `${manage} migrate` },
    ],
    needs,
    startedBy: /\bmanage\.py runserver/,
  };
}

function pythonOf(folder: Folder): Python {
  const places = folder.upToTop();
  const manager = MANAGERS.find(({ lockFile, section }) =>
    places.some(
      (each) => each.has(lockFile) || (section && each.peek('pyproject.toml').includes(section)),
    ),
  )?.tool;
  const virtualenv = places
    .flatMap((each) => VIRTUALENVS.map((name) => each.at(name)))
    .find((each) => each.has('bin/python'));

  if (manager && (folder.canRun(manager) || !virtualenv))
    return { words: [manager, 'run', 'python'], needs: folder.needsProgram(manager) };
  if (virtualenv) {
    const python = relative(folder.path, virtualenv.pathOf('bin/python'));
    // The interpreter is in the project, so it is not run before the user has agreed.
    const hasDjango =
      virtualenv.glob(['lib/*/site-packages/django/__init__.py']).length > 0 ||
      /include-system-site-packages\s*=\s*true/.test(virtualenv.peek('pyvenv.cfg'));
    return { words: [python], needs: hasDjango ? [] : [askForDjango(folder, python)] };
  }
  const python = folder.canRun('python') && !folder.canRun('python3') ? 'python' : 'python3';
  const lacksDjango = answersNo(folder, python, ['-c', HAS_DJANGO]);
  return {
    words: [python],
    needs: lacksDjango ? [askForDjango(folder, python)] : folder.needsProgram(python),
  };
}

function askForDjango(folder: Folder, python: string): string {
  const what = folder.has('requirements.txt') ? '-r requirements.txt' : 'django';
  return folder.askToRun(`${shellCommand(python)} -m pip install ${what}`, 'install Django');
}

import { dirname } from 'node:path';
import type { Folder } from '../folder.ts';
import type { DraftSource, Finding } from '../kind.ts';
import { holdBackTool, isOnTheSide, isTool } from '../roles.ts';
import { shellCommand } from '../shell.ts';

export function go(folder: Folder): Finding | undefined {
  if (!folder.has('go.mod')) return undefined;
  // A module's path may end in its major version, which is no name for a program.
  const [, module = folder.name] =
    /^\s*module\s+"?(?:\S*?\/)??([^\s"/]+)(?:\/v\d+)?"?\s*(?:\/\/.*)?$/m.exec(
      folder.read('go.mod').text,
    ) ?? [];
  const ownName = folder.isTop ? module : folder.name;
  const paths = mainPackages(folder);
  const programs = paths.map((path): DraftSource => {
    const source: DraftSource = {
      type: 'process',
      name: path === '.' || path === 'cmd' ? ownName : folder.at(path).name,
      command: shellCommand('go', 'run', path === '.' ? path : `./${path}`),
      cwd: folder.path,
      comment: 'It is built and started again when its code changes.',
      logsToStderr: true,
      watch: {
        patterns: [folder.pathOf('**/*.go'), folder.pathOf('go.mod')],
        ignored: ['**/*_test.go'],
      },
    };
    if ((paths.length > 1 || !folder.isTop) && isTool(source.name)) holdBackTool(source);
    return source;
  });
  return {
    what: 'a Go module',
    file: folder.pathOf('go.mod'),
    sources: [
      ...programs,
      { type: 'job', name: 'test', command: 'go test ./...', cwd: folder.path },
    ],
    needs: folder.needsProgram('go'),
    startedBy: /\bgo run\b/,
  };
}

/** The folders that hold a program. Go itself passes over those that start with `_`. */
function mainPackages(folder: Folder): string[] {
  const ignored = ['**/*_test.go', '**/_*', '**/_*/**', 'vendor/**'];
  const packageOf = new Map<string, string>();
  for (const file of folder.glob(['*.go', '*/*.go', 'cmd/**/*.go'], ignored)) {
    const path = dirname(file);
    const isOtherModule = path !== '.' && folder.at(path).has('go.mod');
    if (packageOf.has(path) || isOtherModule || isOnTheSide(path)) continue;
    const text = folder.peek(file);
    // Such a file is a generator that is run by name, and no part of the package around it.
    if (/^\/\/\s*(?:go:|\+)build\s+(?:ignore|tools|mage)\b/m.test(text)) continue;
    const name = /^\s*package\s+(\w+)/m.exec(text.replace(/\/\/.*|\/\*[^]*?\*\//g, ''))?.[1];
    if (name) packageOf.set(path, name);
  }
  return [...packageOf.keys()].filter((path) => packageOf.get(path) === 'main').sort();
}

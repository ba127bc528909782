// A Rails app that has a Procfile.dev is the business of `procfile.ts`, which is asked first.
import type { Folder } from '../folder.ts';
import type { DraftSource, Finding } from '../kind.ts';

const USUAL_PORT = 3000;

/** Whether a folder is a Rails app. An engine has `bin/rails` too, but no application to serve. */
export const isRails = (folder: Folder): boolean =>
  folder.has('bin/rails') && folder.has('config/application.rb');

/** The port that `bin/dev` gives to foreman, in a line such as `export PORT="${PORT:-3000}"`. */
export function portOfBinDev(folder: Folder): number | undefined {
  return Number(/\bPORT:-(\d+)/.exec(folder.peek('bin/dev'))?.[1]) || undefined;
}

export function railsNeeds(folder: Folder): string[] {
  const gems = folder.has('Gemfile.lock')
    ? []
    : [folder.askToRun('bundle install', 'install the gems')];
  return [...folder.needsProgram('ruby'), ...gems];
}

export function rails(folder: Folder): Finding | undefined {
  if (!isRails(folder)) return undefined;
  // A checkout from an archive or from Windows has lost the permission to execute.
  const program = folder.canRun('bin/rails') ? 'bin/rails' : 'ruby bin/rails';
  const common = { cwd: folder.path, usesDatabase: true };
  const sources: DraftSource[] = [
    {
      ...common,
      type: 'process',
      name: folder.isTop ? 'rails' : folder.name,
      command: folder.canRun('bin/dev') ? 'bin/dev' : `${program} server`,
      port: folder.site.sharedPort ?? portOfBinDev(folder) ?? USUAL_PORT,
    },
  ];
  if (folder.has('config/database.yml'))
    sources.push({ ...common, type: 'job', name: 'migrate', command: `${program} db:prepare` });
  return {
    what: 'a Rails app',
    file: folder.pathOf('bin/rails'),
    sources,
    needs: railsNeeds(folder),
    startedBy: /\brails s(?:erver)?\b|\bbin\/dev\b/,
  };
}

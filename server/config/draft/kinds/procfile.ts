import { Dotenv } from '../../inputs/dotenv.ts';
import { PROCFILES } from '../../inputs/files.ts';
import { FOREMAN_FILE, inFormation, parseForemanFile, type Foreman } from '../../inputs/foreman.ts';
import { parseProcfile } from '../../inputs/procfile.ts';
import type { Folder } from '../folder.ts';
import type { DraftSource, Finding } from '../kind.ts';
import { isRails, portOfBinDev, railsNeeds } from './rails.ts';

export function procfile(folder: Folder): Finding | undefined {
  const { environment, diagnostics } = folder.site;
  const foreman: Foreman = folder.has(FOREMAN_FILE)
    ? parseForemanFile(folder.read(FOREMAN_FILE), diagnostics)
    : {};
  // Further down, a plain Procfile usually says how that part is deployed.
  const usual = folder.isTop ? PROCFILES : ['Procfile.dev'];
  const name = foreman.procfile ?? usual.find((each) => folder.has(each));
  if (name === undefined) return undefined;

  const dotenv = foreman.env?.map((each) => folder.pathOf(each));
  const { PORT } = new Dotenv(folder.files, environment, diagnostics, { named: dotenv })
    .environment;
  const firstPort = foreman.firstPort ?? (Number(PORT) || portOfBinDev(folder) || 0);
  const processes = parseProcfile(folder.read(name), firstPort, diagnostics);
  const sources = inFormation(processes, foreman, diagnostics).map(
    ({ name, command, port, copies, stopSeconds }): DraftSource => {
      const common = { name, command, cwd: folder.path, stopSeconds };
      // Heroku's release phase ends, and listens on nothing.
      if (name === 'release') return { ...common, type: 'job', autostart: copies !== 0 };
      return { ...common, type: 'process', port, copies, autostart: copies !== 0 };
    },
  );
  return {
    what: isRails(folder) ? 'a Rails app' : 'a Procfile',
    file: folder.pathOf(name),
    sources,
    needs: isRails(folder) ? railsNeeds(folder) : [],
    isComplete: true,
    dotenv,
  };
}

// Asks each kind about the project's top folder and the folders near it.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, isError, type Diagnostic } from '../../../shared/hcl/diagnostic.ts';
import { Folder } from './folder.ts';
import { holdBack, startsByItself, type Finding, type Kind } from './kind.ts';
import { compose } from './kinds/compose.ts';
import { KINDS } from './kinds/index.ts';
import { isOnTheSide } from './roles.ts';

/** Folders such as `apps`, in which each subfolder is a part of the project. */
const GROUPS = /^(?:apps|services|packages)$/;

/** Names that people give to a part of their project. */
const PART =
  /^(?:apps|services)\/|(?:^|[-_.])(?:(?:back|front)-?end|client|server|web|webapp|api|app|ui|worker|admin)$/i;

const NOT_OWN = /^\.|^(?:node_modules|vendor|third_party|target|dist|build|out|tmp|venv|env)$/;

export function findProjects(top: Folder): Finding[] {
  const asked = new Map<Finding, Kind>();
  const ask = (folder: Folder): Finding[] => {
    const found: Finding[] = [];
    if ([...asked.keys()].some(({ covers }) => covers?.includes(folder.path))) return found;
    for (const kind of KINDS) {
      if ([...asked].some(([{ members }, by]) => by === kind && members?.includes(folder.path)))
        continue;
      const finding = attempt(folder.site.diagnostics, () => kind(folder));
      if (finding) asked.set(finding, kind);
      if (finding?.sources.length) found.push(finding);
      if (finding?.isComplete) break;
    }
    return found;
  };

  const findings = ask(top);
  const isComplete = findings.some((each) => each.isComplete);
  const topRuns = runsAnything(findings);
  const near = isComplete ? [] : foldersNear(top);
  const skipped: Diagnostic[] = [];
  const leniently = <T>({ path }: Folder, look: (folder: Folder) => T): T | undefined => {
    const diagnostics: Diagnostic[] = [];
    const found = attempt(diagnostics, () => look(new Folder({ ...top.site, diagnostics }, path)));
    skipped.push(...diagnostics);
    return diagnostics.some(isError) ? undefined : found;
  };
  for (const folder of near) {
    const found = leniently(folder, ask) ?? [];
    if (topRuns && !PART.test(folder.path))
      for (const source of found.flatMap(({ sources }) => sources))
        holdBack(source, 'This may be no part of the project, so it waits to be asked for.');
    findings.push(...found);
  }

  const askCompose = (folder: Folder): Finding | undefined =>
    compose(folder, runsAnything(findings));
  let containers = attempt(top.site.diagnostics, () => askCompose(top));
  for (const folder of near.filter(({ path }) => path === 'docker' || PART.test(path)))
    containers ??= leniently(folder, askCompose);
  if (containers) findings.unshift(containers);
  for (const source of isComplete ? (containers?.sources ?? []) : [])
    holdBack(source, 'The Procfile says what starts, so this waits to be asked for.');

  // A broken file further down may be no part of the project, and must not stand in the way of the rest.
  const asWarning = (each: Diagnostic): Diagnostic =>
    isError(each) && findings.length > 0
      ? { ...each, severity: 'warning', remedy: 'What it describes is left out of the config.' }
      : each;
  top.site.diagnostics.push(...skipped.map(asWarning));
  return findings;
}

const runsAnything = (findings: Finding[]): boolean =>
  findings.some(({ sources }) => sources.some(startsByItself));

function foldersNear(top: Folder): Folder[] {
  return foldersIn(top)
    .flatMap((folder) => [folder, ...(GROUPS.test(folder.name) ? foldersIn(folder) : [])])
    .filter((folder) => {
      // A repository of its own is another project, as in a folder of checkouts.
      const isApart = existsSync(join(folder.absolute, '.git')) && !PART.test(folder.path);
      return !isApart && !isOnTheSide(folder.path);
    });
}

function foldersIn(folder: Folder): Folder[] {
  try {
    return readdirSync(folder.absolute, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !NOT_OWN.test(entry.name))
      .map(({ name }) => name)
      .sort()
      .map((name) => folder.at(name));
  } catch {
    // A folder that may not be read, such as a database's, holds nothing to run.
    return [];
  }
}

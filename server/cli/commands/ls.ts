import { basename } from 'node:path';
import { Client } from '../../../shared/feed/client.ts';
import { branchOf, checkoutOf } from '../../git.ts';
import { runningProjects, type RunningProject } from '../../runtime/registry.ts';
import { tell, writeOut } from '../../terminal/output.ts';
import { formatTable, type Column } from '../../terminal/table.ts';

interface Listed extends Omit<RunningProject, 'token'> {
  project: string;
  branch: string | null;
  /** How many sources are in each state. It is null if the server does not answer. */
  states: Record<string, number> | null;
}

const COLUMNS: Column<Listed>[] = [
  ['PROJECT', ({ project }) => project],
  ['BRANCH', ({ branch }) => branch],
  [
    'SOURCES',
    ({ states }) =>
      states
        ? Object.entries(states)
            .map(([state, count]) => `${count} ${state}`)
            .join(', ') || null
        : 'no answer',
  ],
  ['DASHBOARD', ({ url }) => url],
  ['PID', ({ pid }) => pid],
  ['FOLDER', ({ directory }) => directory],
];

async function describe({ directory, url, pid, token }: RunningProject): Promise<Listed> {
  const answer = await new Client({ url, token }).state().catch(() => undefined);
  const states: Record<string, number> = {};
  for (const { state } of answer?.sources ?? []) states[state] = (states[state] ?? 0) + 1;
  const branch = branchOf(checkoutOf(directory)) ?? null;
  return {
    project: basename(directory),
    directory,
    branch,
    url,
    pid,
    states: answer ? states : null,
  };
}

export async function run(_args: string[], { json }: { json?: boolean }): Promise<number> {
  const projects = await Promise.all(runningProjects().map(describe));
  projects.sort((a, b) => a.directory.localeCompare(b.directory));
  if (json) await writeOut(`${JSON.stringify(projects, null, 2)}\n`);
  else if (projects.length > 0) await writeOut(`${formatTable(COLUMNS, projects)}\n`);
  else tell('None of your projects is running.');
  return 0;
}

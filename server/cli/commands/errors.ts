import type { Client } from '../../../shared/feed/client.ts';
import type { ProblemDetails } from '../../../shared/problems/problem.ts';
import { counted } from '../../../shared/wording/format.ts';
import type { Project } from '../../config/project.ts';
import { HistoryReader } from '../../feed/history/reader.ts';
import { excerptOf } from '../../problems/excerpt.ts';
import { problemsInHistory } from '../../problems/from-history.ts';
import { settingsOf } from '../../problems/settings.ts';
import type { RuntimeFolder } from '../../runtime/runtime-folder.ts';
import { isScreen, tell, wantsColor, warn, writeOut } from '../../terminal/output.ts';
import { formatProblem } from '../../terminal/problem-format.ts';
import { placeSettings } from '../appearance.ts';
import { lastProject, lastRunStart } from '../last-project.ts';
import type { ConfigOptions } from '../options.ts';
import { projectAround, talkTo, withClient } from '../client/running.ts';
import { resolveSourceNames } from '../client/source-names.ts';
import { warnOfRefusedEdit } from '../client/source-report.ts';

interface ErrorsOptions extends ConfigOptions {
  json?: boolean;
  dismiss?: boolean;
}

/** Problems, and the folder that their places are relative to. */
interface Found {
  problems: ProblemDetails[];
  directory: string | null;
}

export async function run(names: string[], options: ErrorsOptions): Promise<number> {
  if (options.dismiss) return withClient(options, (client) => dismiss(client, names));
  const folder = projectAround(options);
  const server = folder.runningServer();
  const { problems, directory } = await (server
    ? talkTo(server, async (client) => {
        warnOfRefusedEdit(await client.state());
        return ofRunning(client, names);
      })
    : ofLastRun(folder, names, await lastProject(folder, options)));

  if (options.json) {
    const listed = problems.map(
      ({ source, message, file, line, column, count, firstSeq, lastSeq, time }) => ({
        source,
        message,
        file,
        line,
        column,
        count,
        firstSeq,
        lastSeq,
        time: new Date(time).toISOString(),
      }),
    );
    await writeOut(`${JSON.stringify(listed, null, 2)}\n`);
  } else {
    const color = wantsColor(process.stdout, options.disableColor);
    const places = isScreen(process.stdout) ? placeSettings({ directory }) : undefined;
    await writeOut(problems.map((problem) => formatProblem(problem, color, places)).join('\n'));
    if (problems.length === 0)
      tell(
        server ? 'No problems.' : 'The project is not running, and its last run had no problems.',
      );
    else if (!server) tell('\nThe project is not running. These are from its last run.');
  }
  return 0;
}

async function dismiss(client: Client, names: string[]): Promise<number> {
  const { problems } = await ofRunning(client, names);
  await client.dismiss(problems);
  tell(problems.length > 0 ? `Dismissed ${counted(problems.length, 'problem')}.` : 'No problems.');
  return 0;
}

export async function ofRunning(client: Client, names: string[]): Promise<Found> {
  const [{ sources, directory }, all] = await Promise.all([client.state(), client.problems()]);
  const wanted = resolveSourceNames(names, sources);
  const problems = all.filter(({ source }) => wanted.length === 0 || wanted.includes(source));
  return { problems, directory };
}

export async function ofLastRun(
  folder: RuntimeFolder,
  names: string[],
  project: Pick<Project, 'rules' | 'sources'>,
): Promise<Found> {
  const history = new HistoryReader(folder.history, warn);
  const known = [...project.sources, ...history.sources().map((name) => ({ name }))];
  const all = [...new Set(known.map(({ name }) => name))];
  const wanted = names.length > 0 ? resolveSourceNames(names, known) : all;
  const floor = lastRunStart(folder, history);
  const directory = process.cwd();
  // Every source is read, because one's start can end another's problem.
  const found = await problemsInHistory(history, all, floor, settingsOf({ ...project, directory }));
  const problems = wanted.flatMap((name) => found.filter(({ source }) => source === name));
  for (const problem of problems) problem.excerpt = await excerptOf(problem, directory);
  return { problems, directory };
}

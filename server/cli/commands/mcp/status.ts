import { answerOf } from '../../../../shared/brief/answer.ts';
import { budgetOf } from '../../../../shared/brief/budget.ts';
import { ProjectFiles } from '../../../config/inputs/files.ts';
import { cursorAt } from '../../client/cursor.ts';
import { projectAround } from '../../client/running.ts';
import { projectForScreening } from '../../client/screened-project.ts';
import { sourcesNamed } from '../../client/source-names.ts';
import {
  configTrouble,
  feedEnd,
  NOT_RUNNING,
  sourcesAnswer,
  whileRunning,
  type Call,
} from './project.ts';

interface Input {
  sources?: string[];
  max_bytes?: number;
}

export async function status(
  { sources: wanted = [], max_bytes }: Input,
  call: Call,
): Promise<string> {
  const live = await whileRunning(call, async (running) => {
    // Asking for the problems has the server read the log to its end first.
    await running.viewer.problems();
    const state = await running.viewer.state();
    const opening = [
      `The project "${state.project}" is running.`,
      ...(await configTrouble(running, state)),
    ];
    return sourcesAnswer(opening, sourcesNamed(wanted, state.sources), state.feed, max_bytes);
  });
  if (live !== undefined) return live;

  const { sources } = await projectForScreening(projectAround(call.options), call.options);
  const listed = sourcesNamed(wanted, sources).map(({ name, kind }) => `${name} (${kind})`);
  const hasConfig = sources.length > 0 || new ProjectFiles('.').defaultFile();
  const opening = hasConfig
    ? [NOT_RUNNING, `Its sources: ${listed.join(', ')}.`]
    : [
        `No project is running, and ${process.cwd()} has no jaffle.hcl or Procfile. "jaffle init" writes one.`,
      ];
  return answerOf(
    { opening, remedy: '', cursor: cursorAt(feedEnd(call)) },
    budgetOf(max_bytes),
    () => ({ data: [], omissions: [] }),
  );
}

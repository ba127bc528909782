import { answerOf } from '../../../../shared/brief/answer.ts';
import { budgetOf } from '../../../../shared/brief/budget.ts';
import { problemsBrief } from '../../../../shared/brief/problems-brief.ts';
import { counted } from '../../../../shared/wording/format.ts';
import type { ProblemDetails } from '../../../../shared/problems/problem.ts';
import { SecretScreen } from '../../../feed/secrets/secret-screen.ts';
import { screenedProblem } from '../../../problems/screened-problem.ts';
import { cursorAt, seqOf, type FeedCursor, type FeedEnd } from '../../client/cursor.ts';
import { ofLastRun, ofRunning } from '../errors.ts';
import { projectAround } from '../../client/running.ts';
import { projectForScreening, secretsOf } from '../../client/screened-project.ts';
import { configTrouble, feedEnd, NOT_RUNNING, whileRunning, type Call } from './project.ts';

interface Input {
  sources?: string[];
  after?: FeedCursor;
  max_bytes?: number;
}

interface Found {
  problems: ProblemDetails[];
  end: FeedEnd;
  remarks: string[];
}

const REMEDY =
  'To see it, ask for fewer sources, raise max_bytes, or call logs with around (a record number).';

async function ofStopped(names: string[], call: Call): Promise<Found> {
  const folder = projectAround(call.options);
  const project = await projectForScreening(folder, call.options);
  const secrets = secretsOf(project);
  const screen = secrets && SecretScreen.of(secrets);
  const { problems } = await ofLastRun(folder, names, project);
  const end = feedEnd(call);
  return {
    problems: problems.map((problem) => (screen ? screenedProblem(problem, screen) : problem)),
    end,
    remarks: [
      end.lastSeq === 0
        ? NOT_RUNNING
        : 'The project is not running. This is how its last run ended.',
    ],
  };
}

export async function errors(
  { sources = [], after, max_bytes }: Input,
  call: Call,
): Promise<string> {
  const live = await whileRunning(call, async (running): Promise<Found> => {
    // The cursor is taken first, so that no problem can fall between it and this answer.
    const state = await running.viewer.state();
    const { problems } = await ofRunning(running.viewer, sources);
    const busy = state.sources
      .filter(({ outlook }) => outlook === 'pending')
      .map(({ name }) => name);
    const unfinished =
      busy.length > 0
        ? [`Still starting or running: ${busy.join(', ')}. Call wait for the outcome.`]
        : [];
    return {
      problems,
      end: feedEnd(call, state),
      remarks: [...unfinished, ...(await configTrouble(running, state))],
    };
  });
  const { problems: all, end, remarks } = live ?? (await ofStopped(sources, call));
  const floor = after ? seqOf(after, end) : 0;
  const problems = all.filter(({ lastSeq }) => lastSeq > floor);
  const older = all.length - problems.length;
  const summary =
    `${problems.length > 0 ? counted(problems.length, 'problem') : 'No problems'}${after ? ` after #${floor}` : ''}.` +
    (older > 0 ? ` Call errors without after for ${counted(older, 'older one')}.` : '');
  const framing = { opening: [summary, ...remarks], remedy: REMEDY, cursor: cursorAt(end) };
  return answerOf(framing, budgetOf(max_bytes), (room) => problemsBrief(problems, room));
}

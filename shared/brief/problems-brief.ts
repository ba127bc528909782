// Words problems for a coding agent: each one's cause, its place, and the project's own frames.
import { counted, formatAge } from '../wording/format.ts';
import { formatPlace, type ProblemDetails } from '../problems/problem.ts';
import { stackLines } from '../problems/stack.ts';
import {
  asData,
  firstThatFit,
  shareOf,
  shortened,
  without,
  withoutMiddle,
  type Budget,
} from './budget.ts';
import type { Brief } from './log-brief.ts';

const LINE_LENGTH = 300;

/** The causes may take this much of the room. Stacks get the rest. */
const CAUSES_SHARE = 0.7;

/** With less room than this, a stack would be little more than the note that it is cut. */
const LEAST_STACK = { bytes: 500, lines: 6 };

function causeLines(problem: ProblemDetails): string[] {
  const { source, message, count, time, lastSeq } = problem;
  const place = formatPlace(problem);
  const when = `${count > 1 ? `${count} times, last ` : ''}${formatAge(Date.now() - time)} ago, record #${lastSeq}`;
  return [
    `${source}: ${message}`,
    `  ${place ? `in ${shortened(place, LINE_LENGTH)}; ` : ''}${when}`,
  ].map(asData);
}

function stackOf(problem: ProblemDetails): string[] {
  const lines = stackLines(problem).filter(({ text }) => text.trim());
  // A record of one line has often been quoted whole already.
  if (lines.every(({ text }) => text.trim() === problem.message)) return [];
  return lines.map(({ text }) => `  | ${asData(shortened(text, LINE_LENGTH))}`);
}

export function problemsBrief(problems: ProblemDetails[], budget: Budget): Brief {
  // Each source's likeliest cause comes before any source's second.
  const rank = (problem: ProblemDetails): number =>
    problems.filter(({ source }) => source === problem.source).indexOf(problem);
  const ranked = problems
    .map((problem) => ({ problem, rank: rank(problem) }))
    .sort((a, b) => a.rank - b.rank);
  const kept = firstThatFit(
    ranked.map(({ problem }) => problem),
    causeLines,
    shareOf(budget, CAUSES_SHARE),
  );

  let room = without(budget, kept.flatMap(causeLines));
  let cut = 0;
  const written = new Map<ProblemDetails, string[]>();
  for (const [index, problem] of kept.entries()) {
    const share = shareOf(room, Math.max(1 / (kept.length - index), 1 / 3));
    const whole = stackOf(problem);
    const hasRoom = share.bytes >= LEAST_STACK.bytes && share.lines >= LEAST_STACK.lines;
    const stack = hasRoom ? withoutMiddle(whole, share) : [];
    if (stack !== whole && whole.length > 0) cut++;
    room = without(room, stack);
    written.set(problem, [...causeLines(problem), ...stack]);
  }
  return {
    data: problems.flatMap((problem) => written.get(problem) ?? []),
    omissions: [
      ...(kept.length < problems.length
        ? [counted(problems.length - kept.length, 'more problem')]
        : []),
      ...(cut > 0 ? [`all or part of ${counted(cut, 'stack trace')}`] : []),
    ],
  };
}

import { formatAge } from '../../shared/wording/format.ts';
import { LINK_END, linkCode } from '../../shared/log/link.ts';
import { RESET } from '../../shared/log/style.ts';
import { formatPlace, type ProblemDetails } from '../../shared/problems/problem.ts';
import { excerptLines, stackLines } from '../../shared/problems/stack.ts';
import { linkToFile, type PlaceSettings } from './place-links.ts';

const STYLES = { source: '1;31', message: '1', place: '36', faint: '2' };

/** A problem as `jaffle errors` prints it: its cause, its place, the source there, and its stack. */
export function formatProblem(
  problem: ProblemDetails,
  color: boolean,
  places?: PlaceSettings,
): string {
  const { source, message, count, time, file, line, excerpt } = problem;
  const paint = (style: keyof typeof STYLES | undefined, text: string): string =>
    color && style && text ? `\x1b[${STYLES[style]}m${text}${RESET}` : text;
  const link = color && places && file && linkToFile(places, file, problem);
  const place = link ? linkCode(link) + formatPlace(problem) + LINK_END : formatPlace(problem);
  const when = `${count > 1 ? `${count} times, last ` : ''}${formatAge(Date.now() - time)} ago`;
  const stack = stackLines(problem);
  const paragraphs = [
    [place && paint('place', place), paint('faint', when)].filter(Boolean).join('  '),
    ...(excerpt
      ? [
          '',
          ...excerptLines(excerpt, line).map((text) =>
            paint(text.startsWith('>') ? undefined : 'faint', text),
          ),
        ]
      : []),
    // A record of one line has often been quoted whole already.
    ...(stack.length > 1 || stack.some(({ text }) => text.trim() !== message)
      ? [
          '',
          ...stack.map(({ text, kind }) =>
            paint(kind === 'own' ? 'message' : kind === 'foreign' ? 'faint' : undefined, text),
          ),
        ]
      : []),
  ];
  const body = paragraphs.map((text) => `${text && `  ${text}`}\n`).join('');
  return `${paint('source', `${source}:`)} ${paint('message', message)}\n${body}`;
}

import type { Problem, ProblemDetails } from '../../shared/problems/problem.ts';
import type { SecretScreen } from '../feed/secrets/secret-screen.ts';

/** Hides likely secrets in a problem, which is made of the feed's text. */
export function screenedProblem<T extends Problem & Partial<ProblemDetails>>(
  problem: T,
  screen: SecretScreen,
): T {
  const screened = (texts: string[] | undefined): string[] | undefined =>
    texts?.length ? screen.text(texts.join('\n')).split('\n') : texts;
  const { message, file, lines, ownPaths } = problem;
  return {
    ...problem,
    message: screen.text(message),
    file: file && screen.text(file),
    lines: screened(lines),
    ownPaths: screened(ownPaths),
  };
}

import { untrack } from 'svelte';
import { messageOf } from '../../../shared/wording/errors.ts';
import type { Dashboard } from '../../state/dashboard.svelte.ts';
import { REPLACED, type Question } from '../../state/view-worker.ts';

const REFRESH_MS = 500;

/** Asks the worker until its search is done, and again whenever the log has grown. Gives a function that stops it. */
export function keepAsking<T extends { isDone: boolean }>(
  { session, scrollers }: Dashboard,
  question: Question<T>,
  onAnswer: (answer: T) => void,
  onFailure: (message: string | undefined) => void,
): () => void {
  let isWanted = true;
  const ask = async (): Promise<void> => {
    for (let askedAt: number | undefined, isDone = false; isWanted;) {
      const newest = scrollers[0].frame?.newest;
      if (!isDone || newest !== askedAt) {
        const answer = await session.worker.ask(question).catch(messageOf);
        if (!isWanted) return;
        const hasFailed = answer === REPLACED || typeof answer === 'string';
        onFailure(typeof answer === 'string' ? answer : undefined);
        [askedAt, isDone] = [newest, !hasFailed && answer.isDone];
        if (!hasFailed) onAnswer(answer);
        if (!hasFailed && !isDone) continue;
      }
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    }
  };
  void untrack(ask);
  return () => (isWanted = false);
}

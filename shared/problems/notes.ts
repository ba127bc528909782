// Problems are worked out from the feed alone, so that they are the same with no server running.
// This is what Jaffle's own notes in the feed mean for them.
import type { Level } from '../log/level.ts';

/** Goes between how a run ended and its cause. */
export const BEFORE_CAUSE = ' — ';

/** Goes before the summary of a problem that the owner has dismissed. */
export const DISMISSED = 'dismissed: ';

export type Note =
  | { kind: 'ready' | 'other' }
  /** `port` is the source's port, if it has one on this machine. */
  | { kind: 'started'; port: number | undefined }
  | { kind: 'ended'; failure: string | undefined; restarts: boolean }
  | { kind: 'dismissed'; summary: string };

export function readNote(text: string, level: Level): Note {
  if (text.startsWith(DISMISSED))
    return { kind: 'dismissed', summary: text.slice(DISMISSED.length) };
  if (text.startsWith('started ')) {
    const port = /^started with pid \d+ on port (\d+)/.exec(text)?.[1];
    return { kind: 'started', port: port ? Number(port) : undefined };
  }
  if (/^ready\b/.test(text)) return { kind: 'ready' };
  const [ending = ''] = text.replace(/^crash loop, \d+ in a row: /, '').split(BEFORE_CAUSE);
  const [description = '', delay] = ending.split('; restarting in ');
  const hasFailed = level === 'error' && !text.startsWith('there is no job');
  if (!hasFailed && !/^(?:exited with code 0|stopped|its input ended)$/.test(description))
    return { kind: 'other' };
  return {
    kind: 'ended',
    failure: hasFailed ? description : undefined,
    restarts: delay !== undefined,
  };
}

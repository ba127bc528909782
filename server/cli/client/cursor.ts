// A cursor is a place in the feed, such as `1234@5f3a9c01`: a line's number, and the history that it is in.
import { InvalidArgumentError } from 'commander';
import type { ProjectState } from '../../../shared/protocol.ts';
import type { HistoryReader } from '../../feed/history/reader.ts';
import { UserError } from '../../user-error.ts';

const ID_LENGTH = 8;

export interface FeedCursor {
  seq: number;
  /** A bare number is taken to be of the present history. */
  history?: string;
}

export interface FeedEnd {
  id: string | undefined;
  lastSeq: number;
  /** Whether the user has deleted a line while the project ran. */
  wasDeleted?(seq: number): boolean;
}

/** Where a project's feed ends. `state` is its server's, if it is running. */
export const endOf = (history: HistoryReader, state?: ProjectState): FeedEnd => ({
  id: state?.feed.id ?? history.id,
  lastSeq: state?.feed.lastSeq ?? history.lastSeq(),
  wasDeleted: (seq) => history.losses().causeAt(seq) === 'deleted',
});

const shortId = (id = ''): string => id.replace(/\W/g, '').slice(0, ID_LENGTH);

export const cursorAt = ({ id, lastSeq }: FeedEnd): string =>
  id ? `${lastSeq}@${shortId(id)}` : String(lastSeq);

export const CURSOR_RULE =
  'It must be a cursor from an earlier answer, such as 120@5f3a9c01, or the number of a line.';

export function parseCursor(text: string): FeedCursor {
  const [, seq, history] = /^#?(\d{1,15})(?:@(\w+))?$/.exec(text.trim()) ?? [];
  if (seq === undefined) throw new InvalidArgumentError(CURSOR_RULE);
  return { seq: Number(seq), history };
}

/** The line that a cursor means. It throws if that is of a history that is gone. */
export function seqOf({ seq, history }: FeedCursor, end: FeedEnd): number {
  const isGone = history ? history !== shortId(end.id) : seq > end.lastSeq || end.wasDeleted?.(seq);
  if (!isGone) return seq;
  throw new UserError(
    `The cursor ${seq}${history ? `@${history}` : ''} is from a history that has been deleted${history ? '' : ', or is no cursor'}. ` +
      `Ask again without it. The present cursor is ${cursorAt(end)}.`,
  );
}

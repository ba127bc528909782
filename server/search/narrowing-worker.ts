// The thread in which a running server narrows history for the searches of its pages.
import { workerData } from 'node:worker_threads';
import { expose, transfer } from 'comlink';
import type { SeqRange } from '../../shared/log/chunk.ts';
import type { Narrowing } from '../../shared/search/narrowing.ts';
import { SecretScreen } from '../feed/secrets/secret-screen.ts';
import { Narrower } from './narrower.ts';

export interface NarrowingJob {
  directory: string;
  narrowing: Narrowing;
  /** Present for a viewer: the values to hide, beside whatever looks like a secret. */
  secrets?: string[];
  /** The end of the feed now. The files that an earlier job has read may have grown since. */
  lastSeq: number;
  /**
   * The history's id. It changes when the user deletes history, which must then not be served from
   * memory.
   */
  historyId: string;
}

let current: { key: string; narrower: Narrower; lastSeq: number } | undefined;

function narrowerFor({ lastSeq, ...job }: NarrowingJob, { to }: SeqRange): Narrower {
  const key = JSON.stringify(job);
  if (current?.key === key && to <= current.lastSeq) return current.narrower;
  const { directory, narrowing, secrets } = job;
  const screen = secrets && SecretScreen.of(secrets);
  // The server's other readers report damaged files.
  const options = { directory, screen, isBeingWritten: true, warn: () => undefined };
  current = { key, lastSeq, narrower: new Narrower(narrowing, options) };
  return current.narrower;
}

const api = {
  /** The events of the chunks that may match. */
  narrow(job: NarrowingJob, range: SeqRange): Uint8Array<ArrayBuffer> {
    const frames = narrowerFor(job, range).framesIn(range);
    const events = new Uint8Array(frames.reduce((size, { bytes }) => size + bytes.length, 0));
    let at = 0;
    for (const { bytes } of frames) {
      events.set(bytes, at);
      at += bytes.length;
    }
    return transfer(events, [events.buffer]);
  },
};

export type NarrowingWorker = typeof api;

expose(api, workerData.port);

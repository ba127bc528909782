import { workerData } from 'node:worker_threads';
import { expose } from 'comlink';
import type { Problem, ProblemDetails } from '../../shared/problems/problem.ts';
import type { WrittenPlace } from '../../shared/records/places.ts';
import type { Patience } from '../../shared/records/record-queue.ts';
import { ProblemFinder } from './finder.ts';

let finder: ProblemFinder | undefined;

const api = {
  async configure(...args: Parameters<typeof ProblemFinder.create>): Promise<void> {
    finder = await ProblemFinder.create(...args);
  },

  /** Reads events, and gives the problems as they then are. */
  read(events: Uint8Array, patience: Patience): { problems: Problem[]; changesAt?: number } {
    finder?.read(events, patience);
    const problems = api.details().map(({ lines, ownPaths, records, ...problem }) => problem);
    return { problems, changesAt: finder?.changesAt };
  },

  details(): ProblemDetails[] {
    return finder?.problems() ?? [];
  },

  causeOfFailure(source: string, description: string): Problem | undefined {
    return finder?.causeOfFailure(source, description);
  },

  find(source: string, places: WrittenPlace[]): (string | undefined)[] {
    return places.map((place) => finder?.find(source, place));
  },
};

export type ProblemWorker = typeof api;

expose(api, workerData.port);

import { suggest } from '../../shared/hcl/diagnostic.ts';
import type { KernelSession } from '../kernel/session.ts';
import { processTable, treeOf } from '../process/process-table.ts';
import type { Neighbors } from './runs/run-context.ts';
import type { Source } from './source.ts';
import { hasRun, PLAIN_REQUEST } from './state-machine.ts';

interface Project {
  all(): Source[];
  /** Starts a source, with what it needs. */
  start(source: Source, causes: string[]): void;
  when(holds: () => boolean): Promise<void>;
}

const isUnderWay = ({ state }: Source): boolean => state.name === 'waiting' || hasRun(state);

const appsIn = (kernel: Source, all: Source[]): Source[] =>
  all.filter(({ spec }) => spec.kind === 'app' && spec.launch.kernel === kernel.spec.name);

/** Apps go down with their kernel, and wait for it to be back. One that had failed gets another try. */
export function followKernels(all: Source[]): void {
  for (const kernel of all.filter(
    ({ spec, state }) => spec.kind === 'kernel' && state.name !== 'ready',
  )) {
    for (const app of appsIn(kernel, all)) {
      if (!['starting', 'ready', 'failed'].includes(app.state.name)) continue;
      app.dispatch({ type: 'restart', request: PLAIN_REQUEST });
    }
  }
}

export function createNeighbors({ all, start, when }: Project): Neighbors {
  const find = (name: string): Source | undefined => all().find(({ spec }) => spec.name === name);
  const session = (name: string): KernelSession | undefined => find(name)?.session;

  const isSettled = (name: string): boolean => {
    const kernel = find(name);
    if (kernel?.state.name !== 'ready')
      return !kernel || !(isUnderWay(kernel) || kernel.state.name === 'backoff');
    return appsIn(kernel, all()).every((app) => app.state.name === 'ready' || !isUnderWay(app));
  };

  return {
    session,
    async settledSession(name) {
      await when(() => isSettled(name));
      return session(name);
    },
    sourceOf(pid) {
      const table = processTable() ?? [];
      const isOwner = ({ terminal: { leader } }: Source): boolean =>
        leader !== undefined && treeOf(leader.pid, table).some((entry) => entry.pid === pid);
      return all().find(isOwner)?.spec.name;
    },
    async runJob(name, askedBy, causes = []) {
      // An app in a module means that module's job, if it has one of the name.
      const job = find(askedBy.replace(/[^.]*$/, () => name)) ?? find(name);
      if (job?.spec.kind !== 'job') {
        const jobs = all().flatMap(({ spec }) => (spec.kind === 'job' ? spec.name : []));
        find(askedBy)?.note(`there is no job "${name}" to run. ${suggest(name, jobs)}`, 'error');
        return 1;
      }
      start(job, causes);
      await when(() => !isUnderWay(job));
      return 'outcome' in job.state ? job.state.outcome.exitCode : 1;
    },
  };
}

// A watcher such as nodemon, or Django's reloader, keeps running when the server under it crashes.
// The process is then still there, but whoever waits for it should be told that it does not work.
import type { SourceState } from '../../../shared/protocol.ts';
import type { Source } from '../source.ts';
import type { ListeningPorts } from './listening.ts';

/**
 * What to say of a ready process that has closed all its ports. Ask only about one that has a
 * problem, since a healthy watcher closes them too while it reloads.
 */
export function lostServer(
  { spec, state, terminal: { leader } }: Source,
  ports: ListeningPorts,
): Pick<SourceState, 'outlook' | 'detail'> | undefined {
  if (spec.kind !== 'process' || spec.launch.connection || state.name !== 'ready' || !leader)
    return undefined;
  const closed = ports.closedBy(leader.pid);
  const port = closed.find((each) => each === spec.port) ?? closed[0];
  return port ? { outlook: 'unmet', detail: `no longer listens on port ${port}` } : undefined;
}

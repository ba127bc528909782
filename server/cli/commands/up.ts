import { controlAll } from '../../../shared/feed/control.ts';
import type { SourceState } from '../../../shared/protocol.ts';
import { hasFailed } from '../../../shared/sources/condition.ts';
import { writeOut } from '../../terminal/output.ts';
import { control, onceUnderWay } from './control.ts';
import { detach, isBackgroundHalf } from '../serving/detach.ts';
import { serverOnceStarted, warnOfLaunchFlags, withClient } from '../client/running.ts';
import { listWithUrls } from '../client/source-report.ts';
import type { StartOptions } from './start.ts';
import { checkWaitFlags, waitUntilReady } from '../client/wait-until-ready.ts';

/** The sources that start with the project, and are down. */
export const downAtStart = (sources: SourceState[]): string[] =>
  sources
    .filter(({ autostart, state }) => autostart && (state === 'stopped' || state === 'failed'))
    .map(({ name }) => name);

/** With names, it starts those. With none, it sees to it that the whole project is up. */
export async function run(names: string[], options: StartOptions): Promise<number> {
  if (isBackgroundHalf()) return (await import('./start.ts')).startHere([], options);
  checkWaitFlags(options);
  const wasRunning = (await serverOnceStarted(options)) !== undefined;
  if (wasRunning) warnOfLaunchFlags(options);
  if (names.length > 0) return control('start', names, options);
  if (!wasRunning) {
    const exitCode = await detach(options, { mayBeRunning: true });
    if (exitCode !== 0) return exitCode;
  }

  return withClient(options, async (client) => {
    const { sources } = await client.state();
    const own = sources.filter(({ autostart }) => autostart);
    await controlAll(client, 'start', wasRunning ? downAtStart(sources) : [], sources);
    const all = own.map(({ name }) => name);
    const reached = await (options.wait
      ? waitUntilReady(client, all, options.timeout)
      : onceUnderWay(client, all));
    await writeOut(listWithUrls(reached));
    return reached.some(hasFailed) ? 1 : 0;
  });
}

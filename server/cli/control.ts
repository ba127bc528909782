import { setTimeout as sleep } from 'node:timers/promises';
import type { SourceAction, SourceState } from '../../shared/protocol.ts';
import { writeOut } from '../terminal/output.ts';
import type { CommonOptions } from './options.ts';
import { withClient } from './running.ts';
import { resolveSourceNames } from './source-names.ts';

const POLL_MS = 25;

/** Each after all that depend on it. */
function dependentsFirst(sources: SourceState[]): string[] {
  const order = new Set<string>();
  const visit = (name: string): void => {
    if (order.has(name)) return;
    sources.find((source) => source.name === name)?.dependsOn.forEach(visit);
    order.add(name);
  };
  for (const { name } of sources) visit(name);
  return [...order].reverse();
}

function report({ name, kind, state, detail }: SourceState): string {
  const word = kind === 'job' && state === 'ready' ? 'running' : state;
  return `${name}: ${word}${detail ? ` (${detail})` : ''}\n`;
}

/** `up`, `down` and `restart`. They return once the old runs are gone and the new ones are under way. */
export function controlling(action: SourceAction): {
  run(names: string[], options: CommonOptions): Promise<number>;
} {
  return {
    run: (wanted, options) =>
      withClient(options, async (client) => {
        const { sources } = await client.state();
        const names = resolveSourceNames(
          wanted,
          sources.map(({ name }) => name),
        );
        const order = dependentsFirst(sources).filter((name) => names.includes(name));
        for (const name of action === 'start' ? order.reverse() : order)
          await client.control(name, action);

        const isInTransit = ({ state, pid }: SourceState): boolean =>
          state === 'stopping' || (state === 'starting' && !pid);
        for (;;) {
          const named = (await client.state()).sources.filter(({ name }) => names.includes(name));
          if (!named.some(isInTransit)) {
            await writeOut(named.map(report).join(''));
            return action !== 'stop' && named.some(({ state }) => state === 'failed') ? 1 : 0;
          }
          await sleep(POLL_MS);
        }
      }),
  };
}

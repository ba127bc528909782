// This folder sends the feed on to OTLP stores. Start with `Exports`, here, which keeps the running
// exports in line with the config, with a `SignalExport` for the logs and another for the spans of
// each. Those read the feed, have `batcher.ts` encode it in a worker, and send it with
// `delivery.ts`. `positions.ts` stores how far each has got.
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { ExportState } from '../../../shared/protocol.ts';
import type { Project } from '../../config/project.ts';
import { GuardedWorker } from '../../guarded-worker.ts';
import type { DiskTrouble } from '../../runtime/disk-trouble.ts';
import { patiently } from '../../patience.ts';
import { Positions } from './positions.ts';
import { SignalExport, type ExportContext } from './signal-export.ts';
import type { ExportWorker } from './worker.ts';

/** How long a project that is stopping waits for its stores. The next run sends what is left. */
const FINISH_MS = patiently(3000);

export class Exports {
  private running = new Map<string, { basis: unknown; signals: SignalExport[] }>();
  private readonly worker = new GuardedWorker<ExportWorker>('export-worker.js');

  private readonly context: Omit<ExportContext, 'reading'>;

  constructor(
    given: Pick<ExportContext, 'feed' | 'screen' | 'warn'>,
    folder: string,
    disk: DiskTrouble,
  ) {
    this.context = {
      ...given,
      worker: this.worker,
      positions: new Positions(folder, given.feed, disk),
    };
  }

  /**
   * Starts, replaces and cancels exports to match a config. One that has changed goes on from where
   * it was.
   */
  apply({ exports, rules, sources }: Project): void {
    const reading = { rules, sources: sources.map(({ name, groups }) => ({ name, groups })) };
    const context = { ...this.context, reading };
    const before = this.running;
    this.running = new Map();
    for (const spec of exports) {
      const [basis, earlier] = [{ spec, reading }, before.get(spec.name)];
      const isKept = earlier && isDeepStrictEqual(earlier.basis, basis) && before.delete(spec.name);
      const signals = isKept
        ? earlier.signals
        : (['logs', 'traces'] as const).map((signal) => new SignalExport(spec, signal, context));
      this.running.set(spec.name, { basis, signals });
    }
    for (const { signals } of before.values()) for (const each of signals) each.cancel();
  }

  describe(): ExportState[] {
    return [...this.running].map(([name, { signals }]) => {
      const tallies = signals.map(({ tally }) => tally);
      const errors = tallies.flatMap(({ lastError }) => lastError ?? []);
      const has = (wanted: ExportState['state']): boolean =>
        tallies.some(({ state }) => state === wanted);
      return {
        name,
        state: (['retrying', 'refused'] as const).find(has) ?? 'ok',
        sent: tallies.reduce((sum, { sent }) => sum + sent, 0),
        dropped: tallies.reduce((sum, { dropped }) => sum + dropped, 0),
        behind: Math.max(...signals.map(({ behind }) => behind)),
        lastError: errors.sort((a, b) => b.time - a.time)[0] ?? null,
      };
    });
  }

  async close(): Promise<void> {
    const all = [...this.running.values()].flatMap(({ signals }) => signals);
    for (const each of all) each.finish();
    await Promise.race([
      Promise.all(all.map(({ done }) => done)),
      sleep(FINISH_MS, undefined, { ref: false }),
    ]);
    for (const each of all) each.cancel();
    this.worker.close();
  }
}

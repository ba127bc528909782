// A daemon has left the process group that we started, so only its probes can tell whether it still runs.
import { setTimeout as sleep } from 'node:timers/promises';
import type { ReadySpec } from '../../config/specs/source-spec.ts';
import { within } from '../../process/aborted.ts';
import { probedPorts } from '../readiness/port-holders.ts';
import type { Readiness } from '../readiness/readiness.ts';
import { patiently } from '../../patience.ts';

/** How long a daemon has to answer one check. */
const ANSWER_MS = { whileRunning: patiently(3000), whileStopping: patiently(500) };
const INTERVAL_MS = { whileRunning: 2000, whileStopping: 50 };

export class Daemon {
  /**
   * The probe that shows the daemon is alive. A port is preferred: it is cheapest, and leaves no
   * line in an access log.
   */
  private readonly probe: ReadySpec | undefined;

  constructor(
    ready: ReadySpec | undefined,
    private readonly createReadiness: (spec: ReadySpec) => Promise<Readiness>,
  ) {
    const [port] = probedPorts(ready);
    this.probe = port ? { port } : ready?.command ? { command: ready.command } : undefined;
  }

  get canBeSeen(): boolean {
    return this.probe !== undefined;
  }

  /** Resolves when it no longer answers, or at `stop`. */
  async whenGone(stop: AbortSignal, phase: keyof typeof ANSWER_MS): Promise<void> {
    while (!stop.aborted && (await this.answers(stop, ANSWER_MS[phase])))
      await sleep(INTERVAL_MS[phase], undefined, { signal: stop }).catch(() => undefined);
  }

  private async answers(stop: AbortSignal, patienceMs: number): Promise<boolean> {
    if (!this.probe) return true;
    const readiness = await this.createReadiness(this.probe);
    const patience = within(patienceMs, stop);
    const hasPassed = await readiness.wait(patience.signal, () => undefined);
    patience.abort();
    return hasPassed;
  }
}

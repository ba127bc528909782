// This folder decides when a run is ready. `Readiness`, here, turns a `ready` block into probes and
// polls them, with the port and HTTP checks in `network-probes.ts`. `probing.ts` drives it for one
// run, and handles timeouts and reloads. `port-holders.ts` keeps a program that already had the
// port from answering in the run's place.

import { setTimeout as sleep } from 'node:timers/promises';
import { visibleText } from '../../../shared/log/styled-text.ts';
import { Pattern } from '../../../shared/regex/pattern.ts';
import type { ReadySpec } from '../../config/specs/source-spec.ts';
import { engines } from '../../engines.ts';
import { aborted } from '../../process/aborted.ts';
import { describeEnding, exitCodeOf, type Ending } from '../../process/ending.ts';
import { tryHttp, tryPort, type Dial, type Try } from './network-probes.ts';
import { probedPorts, type PortHolder } from './port-holders.ts';

const NETWORK_INTERVAL_MS = 100;
const COMMAND_INTERVAL_MS = 300;

/** One try that hangs must not stand in the way of the next. */
const TRY_TIMEOUT_MS = 10_000;

interface Probe {
  /**
   * What the probe waits for. Viewers read this text, so it holds no command, query or password.
   */
  what: string;
  intervalMs: number;
  try: Try;
  lastProblem?: string;
}

/** The probes of one run. It is ready when each has passed once. */
export class Readiness {
  /**
   * Waits for other programs to give up the probed ports. Until they do, they would answer the real
   * probes.
   */
  private readonly obstacles = new Set<Probe>();
  private readonly pending = new Set<Probe>();
  private logPattern: Pattern | undefined;
  private logged: () => void = () => undefined;

  static async create(
    spec: ReadySpec,
    holders: PortHolder[],
    runCommand: (command: string | string[], stop: AbortSignal) => Promise<Ending>,
    dial?: Dial,
  ): Promise<Readiness> {
    const { port, http, log, command } = spec;
    const readiness = new Readiness();
    const add = (what: string, intervalMs: number, attempt: Try): void =>
      void readiness.pending.add({ what, intervalMs, try: attempt });

    for (const holder of holders.filter((each) => probedPorts(spec).includes(each.port))) {
      readiness.obstacles.add({
        what: `${holder.name} to give up port ${holder.port}`,
        intervalMs: COMMAND_INTERVAL_MS,
        try: async () => ((await holder.isGone()) ? undefined : 'it has not'),
      });
    }
    if (port) add(`a connection to port ${port}`, NETWORK_INTERVAL_MS, tryPort(port, dial));
    if (http)
      add(
        `GET ${new URL(http).origin}${new URL(http).pathname}`,
        NETWORK_INTERVAL_MS,
        tryHttp(http, dial),
      );
    if (command) {
      add('its ready command', COMMAND_INTERVAL_MS, async (signal) => {
        const ending = await runCommand(command, signal);
        if (signal.aborted) return 'no answer';
        return exitCodeOf(ending) === 0 ? undefined : describeEnding(ending);
      });
    }
    if (log !== undefined) {
      readiness.logPattern = new Pattern(await engines.regex(), log);
      const logged = new Promise<undefined>(
        (resolve) => (readiness.logged = () => resolve(undefined)),
      );
      add(`a line that matches "${log}"`, 0, (signal) =>
        Promise.race([logged, aborted(signal).then(() => 'none came')]),
      );
    }
    return readiness;
  }

  /** What has not passed yet, and with `problems`, how each last failed. */
  describe(problems = false): string {
    return [...(this.obstacles.size > 0 ? this.obstacles : this.pending)]
      .map(({ what, lastProblem }) => (problems && lastProblem ? `${what} (${lastProblem})` : what))
      .join(' and ');
  }

  get wantsText(): boolean {
    return this.logPattern !== undefined;
  }

  read(lines: string): void {
    const pattern = this.logPattern;
    if (
      !pattern ||
      !visibleText(lines)
        .split('\n')
        .some((line) => pattern.test(line))
    )
      return;
    this.logPattern = undefined;
    this.logged();
  }

  /** Tries until all have passed or `stop`, and gives whether they did. Nothing is left running. */
  async wait(stop: AbortSignal, onProgress: () => void): Promise<boolean> {
    const poll = async (probe: Probe): Promise<void> => {
      while (!stop.aborted) {
        const problem = await withDeadline(stop, probe.try);
        if (problem === undefined) {
          this.obstacles.delete(probe);
          this.pending.delete(probe);
          return onProgress();
        }
        // A try that was cut short says less than the one before it.
        if (!stop.aborted || !probe.lastProblem) probe.lastProblem = problem;
        await sleep(probe.intervalMs, undefined, { signal: stop }).catch(() => undefined);
      }
    };
    await Promise.all([...this.obstacles].map(poll));
    await Promise.all([...this.pending].map(poll));
    return this.pending.size === 0;
  }
}

async function withDeadline(stop: AbortSignal, attempt: Try): ReturnType<Try> {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  const timer = setTimeout(abort, TRY_TIMEOUT_MS);
  stop.addEventListener('abort', abort);
  try {
    return await attempt(controller.signal);
  } finally {
    clearTimeout(timer);
    stop.removeEventListener('abort', abort);
  }
}

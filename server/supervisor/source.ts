import { relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../shared/wording/errors.ts';
import type { Level } from '../../shared/log/level.ts';
import { BEFORE_CAUSE } from '../../shared/problems/notes.ts';
import { summaryOf } from '../../shared/problems/problem.ts';
import { IN_BACKGROUND } from '../../shared/protocol.ts';
import type { SourceSpec } from '../config/specs/source-spec.ts';
import type { KernelSession } from '../kernel/session.ts';
import { watchFiles } from '../watch/file-watcher.ts';
import { describeCauses } from './triggers/causes.ts';
import { formatSeconds } from '../../shared/wording/format.ts';
import type { RunContext, Surroundings } from './runs/run-context.ts';
import { runSource } from './runs/run-source.ts';
import {
  hasRun,
  PLAIN_REQUEST,
  transition,
  type Event,
  type Outcome,
  type Request,
  type State,
} from './state-machine.ts';
import { TerminalLink } from './runs/terminal-link.ts';

/** With no probe to go by, a process must last this long before its dependents start. */
export const PROBATION_MS = 500;

/** A source that ends early this many times in a row is reported as a crash loop. */
const CRASH_LOOP_ATTEMPTS = 3;

/** When a run began and, if it has, ended, in milliseconds since 1970. */
export interface Period {
  start: number;
  end?: number;
}

/** Whether two descriptions would start the same run. */
export function launchesAlike(a: SourceSpec, b: SourceSpec): boolean {
  return a.kind === b.kind && isDeepStrictEqual(a.launch, b.launch);
}

/** Carries out what the state machine decides for one source. */
export class Source {
  state: State = { name: 'stopped' };
  since = Date.now();
  runs = 0;
  lastRun: Period | undefined;
  /** The last line of the feed before its latest run, or before this run of the server. */
  runStart: number;
  /** Whether the command has ended and left a daemon running in the background. */
  isDaemon = false;
  readonly terminal = new TerminalLink();
  private kernelSession: KernelSession | undefined;
  private stopWatchingForFix: (() => void) | undefined;
  private stopRun: AbortController | undefined;
  /** The one timer that the present state has, if any. */
  private timer: NodeJS.Timeout | undefined;
  private runSpec: SourceSpec | undefined;
  private onRunRevised: (() => void) | undefined;
  private awaited = '';
  private fault: string | undefined;

  constructor(
    public spec: SourceSpec,
    private readonly surroundings: Surroundings,
    private readonly onChange: () => void,
  ) {
    this.runStart = surroundings.feed.lastSeq;
  }

  /**
   * What describes the source as it is now. A run that is being replaced keeps its old description
   * to the end, so that it is stopped with its own signal and not with its successor's.
   */
  get specInForce(): SourceSpec {
    return (hasRun(this.state) && this.runSpec) || this.spec;
  }

  /** The connection to this source's kernel process, if it is a kernel and is ready. */
  get session(): KernelSession | undefined {
    return this.state.name === 'ready' ? this.kernelSession : undefined;
  }

  /**
   * Whether the source runs but does not work, like a Tornado app after a bad edit. It is shown as
   * failed.
   */
  get isFaulty(): boolean {
    return this.state.name === 'ready' && this.fault !== undefined;
  }

  /** Whether the source has failed several times in a row, and is about to be tried again. */
  get isCrashLooping(): boolean {
    const { state } = this;
    return (
      state.name === 'backoff' &&
      state.outcome.exitCode !== 0 &&
      state.request.attempt >= CRASH_LOOP_ATTEMPTS
    );
  }

  /** Whether those that depend on it may start. */
  get satisfiesDependents(): boolean {
    const { state, spec } = this;
    const hasProbe = 'ready' in spec && spec.ready !== undefined;
    if (state.name === 'succeeded') return state.wasReady || !hasProbe;
    // A run that has failed stays in its state for a moment, while its cause is looked for.
    if (this.lastRun?.end) return false;
    return (
      state.name === 'ready' && spec.kind !== 'job' && this.timer === undefined && !this.isFaulty
    );
  }

  /**
   * The text shown beside the state: what the source is doing, or how it ended. A wait for other
   * sources is worded by `describeWait` instead.
   */
  get detail(): string | null {
    const { state } = this;
    if (this.isFaulty) return `failed: ${this.fault}`;
    if (state.name === 'starting' || state.name === 'ready') {
      const wait = state.name === 'starting' && this.awaited && `waiting for ${this.awaited}`;
      return [this.isDaemon && IN_BACKGROUND, wait].filter(Boolean).join(', ') || null;
    }
    if (state.name !== 'backoff') return 'outcome' in state ? state.outcome.description : null;
    const { outcome, request, delayMs } = state;
    const loop =
      request.attempt >= CRASH_LOOP_ATTEMPTS ? `crash loop, ${request.attempt} in a row: ` : '';
    return `${loop}${outcome.description}; restarting in ${formatSeconds(delayMs)}`;
  }

  note(text: string, level?: Level): void {
    this.surroundings.feed.note(this.spec.name, text, level);
  }

  /**
   * Takes the spec from a reloaded config. If it launches the same way, the current run adopts it
   * at once.
   */
  revise(spec: SourceSpec): void {
    const policyChanged = spec.restart !== this.spec.restart;
    this.spec = spec;
    if (this.runSpec && launchesAlike(this.runSpec, spec)) {
      this.runSpec = spec;
      this.onRunRevised?.();
    }
    if (policyChanged) this.dispatch({ type: 'policy changed' });
  }

  dispatch(event: Event): void {
    const before = this.state;
    this.state = transition(before, event, this.spec);
    if (event.type === 'ended') this.noteEnd(before, event.outcome);
    if (this.state.name !== before.name) this.enter(this.state);
    if (this.state !== before) this.onChange();
  }

  /** Sends a stopping run its signal. The supervisor says when, so that dependents go first. */
  signalRun(): void {
    this.stopRun?.abort();
  }

  private enter(state: State): void {
    this.since = Date.now();
    clearTimeout(this.timer);
    this.timer = undefined;
    this.stopWatchingForFix?.();
    this.stopWatchingForFix = state.name === 'failed' ? this.watchForFix(state.outcome) : undefined;
    const { spec } = this;
    if (state.name === 'starting') {
      void this.run(state.request);
    } else if (state.name === 'backoff') {
      this.timer = setTimeout(() => this.dispatch({ type: 'delay over' }), state.delayMs);
    } else if (state.name === 'ready' && spec.kind === 'process' && !spec.ready) {
      this.timer = setTimeout(() => {
        this.timer = undefined;
        this.onChange();
      }, PROBATION_MS);
    } else if (!hasRun(state) && state.name !== 'waiting') {
      this.terminal.hangUp();
    }
  }

  private watchForFix({ mendedBy: paths = [] }: Outcome): (() => void) | undefined {
    if (paths.length === 0) return undefined;
    return watchFiles({
      paths,
      since: this.lastRun?.start ?? 0,
      onChange: (path) =>
        this.dispatch({
          type: 'start',
          request: { ...PLAIN_REQUEST, causes: [relative(process.cwd(), path)] },
        }),
      onTrouble: (message) => this.note(message, 'warning'),
    });
  }

  private async run(request: Request): Promise<void> {
    const { spec } = this;
    const period: Period = (this.lastRun = { start: Date.now() });
    this.runStart = this.surroundings.feed.lastSeq;
    this.stopRun = new AbortController();
    this.awaited = '';
    this.fault = undefined;
    this.runSpec = spec;
    this.onRunRevised = undefined;
    if (request.causes.length > 0) {
      const verb = spec.kind === 'job' ? 'running' : this.runs > 0 ? 'restarting' : 'starting';
      this.note(`${verb}: ${describeCauses(request.causes)}`);
    }
    this.runs++;

    const context: RunContext = {
      ...this.surroundings,
      request,
      stop: this.stopRun.signal,
      latestSpec: () => this.specInForce,
      onRevised: (listener) => (this.onRunRevised = listener),
      note: (text, level) => this.note(text, level),
      spawned: (leader) => this.terminal.connect(leader),
      detached: () => {
        this.terminal.leader = undefined;
        this.isDaemon = true;
        this.onChange();
      },
      connected: (session) => (this.kernelSession = session),
      echo: (bytes) => this.terminal.echo(bytes),
      ready: () => this.dispatch({ type: 'ready' }),
      faulted: (fault) => {
        this.fault = fault;
        this.onChange();
      },
      awaiting: (what) => {
        this.awaited = what;
        this.onChange();
      },
    };
    const outcome = await runSource(spec, context).catch((error) => ({
      exitCode: 1,
      description: `failed: ${messageOf(error)}`,
    }));
    this.terminal.leader = undefined;
    this.kernelSession = undefined;
    this.isDaemon = false;
    period.end = Date.now();
    const cause = await this.causeOf(outcome);
    this.dispatch({
      type: 'ended',
      outcome: { ...outcome, cause },
      lastedMs: period.end - period.start,
    });
  }

  private async causeOf({ exitCode, description }: Outcome): Promise<string | undefined> {
    const { kind, name } = this.spec;
    const isCommand = kind === 'process' || kind === 'job';
    if (!isCommand || exitCode === 0 || this.state.name === 'stopping') return undefined;
    const problem = await this.surroundings.monitor.causeOfFailure(name, description);
    return problem && summaryOf(problem);
  }

  private noteEnd(before: State, { exitCode, description, cause }: Outcome): void {
    const ending = [this.detail ?? description, ...(cause ? [cause] : [])].join(BEFORE_CAUSE);
    if (before.name === 'stopping') this.note('stopped');
    else this.note(ending, exitCode === 0 ? 'info' : 'error');
  }
}

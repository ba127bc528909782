import type { SourceState } from '../../shared/protocol.ts';
import type { SourceSpec } from '../config/project.ts';
import { Capture } from '../feed/capture/capture.ts';
import type { Feed } from '../feed/feed.ts';
import { describeEnding, exitCodeOf, type Ending } from '../process/ending.ts';
import { withOutputDefaults } from '../process/environment.ts';
import type { Guardian } from '../process/guardian.ts';
import { run } from '../process/run.ts';

const STOP_POLICY = { signal: 'SIGTERM', timeoutMs: 5000 } as const;

export interface Surroundings {
  feed: Feed;
  guardian: Guardian;
  color: boolean;
  hurry: AbortSignal;
  onChange(): void;
}

type State =
  | { name: 'stopped' }
  | { name: 'starting' | 'ready'; stop: AbortController; pid?: number }
  | { name: 'stopping'; pid?: number; thenStart: boolean }
  | { name: 'succeeded' | 'failed'; ending: Ending };

/** One process through its runs. */
export class Source {
  private state: State = { name: 'stopped' };
  private since = Date.now();
  private runs = 0;

  constructor(
    readonly spec: SourceSpec,
    private readonly surroundings: Surroundings,
  ) {}

  get isActive(): boolean {
    return ['starting', 'ready', 'stopping'].includes(this.state.name);
  }

  describe(): SourceState {
    const { state, spec } = this;
    return {
      name: spec.name,
      label: spec.label,
      kind: spec.kind,
      state: state.name,
      since: this.since,
      detail: 'ending' in state ? describeEnding(state.ending) : null,
      pid: ('pid' in state && state.pid) || null,
      exitCode: 'ending' in state ? exitCodeOf(state.ending) : null,
      restarts: Math.max(0, this.runs - 1),
    };
  }

  start(): void {
    if (this.state.name === 'stopping') this.state.thenStart = true;
    else if (!this.isActive) void this.launch();
  }

  stop(): void {
    const { state } = this;
    if (state.name === 'stopping') state.thenStart = false;
    if (!('stop' in state)) return;
    this.enter({ name: 'stopping', pid: state.pid, thenStart: false });
    state.stop.abort();
  }

  restart(): void {
    this.stop();
    this.start();
  }

  private async launch(): Promise<void> {
    const { feed, guardian, color, hurry } = this.surroundings;
    const { name, command, cwd, tty } = this.spec;
    const env = withOutputDefaults({ ...process.env, ...this.spec.env }, color);
    const stop = new AbortController();
    const captures = {
      stdout: new Capture(feed, { source: name, stream: 'stdout' }, { isTerminal: tty }),
      stderr: new Capture(feed, { source: name, stream: 'stderr' }),
    };
    this.runs++;
    this.enter({ name: 'starting', stop });
    const { ending } = await run(
      { command, cwd, env, tty, stop: STOP_POLICY },
      {
        guardian,
        hurry,
        stop: stop.signal,
        onOutput: (stream, bytes) => captures[stream].write(bytes),
        onSpawn: ({ pid }) => {
          feed.note(name, `started with pid ${pid}`);
          if (this.state.name === 'starting') this.enter({ name: 'ready', stop, pid });
        },
      },
    );
    captures.stdout.end();
    captures.stderr.end();
    this.finish(ending);
  }

  private finish(ending: Ending): void {
    const { feed } = this.surroundings;
    if (this.state.name === 'stopping') {
      feed.note(this.spec.name, 'stopped');
      if (this.state.thenStart) void this.launch();
      else this.enter({ name: 'stopped' });
      return;
    }
    const failed = exitCodeOf(ending) !== 0;
    feed.note(this.spec.name, describeEnding(ending), failed ? 'error' : 'info');
    this.enter({ name: failed ? 'failed' : 'succeeded', ending });
  }

  private enter(state: State): void {
    this.state = state;
    this.since = Date.now();
    this.surroundings.onChange();
  }
}

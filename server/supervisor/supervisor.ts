// This folder decides what should run now. The `Supervisor` holds a `Roster` of `Source`s, and each
// source moves through the states in `state-machine.ts`, which is the place to start reading.
// `runs/` carries out one run of each kind of source, and `readiness/` probes it. `triggers/`
// reacts to edits and to the clock, and `status/` builds the state that readers see.

import { setTimeout as sleep } from 'node:timers/promises';
import type { Problem } from '../../shared/problems/problem.ts';
import type { SourceAction, SourceState } from '../../shared/protocol.ts';
import type { RegexEngine } from '../../shared/regex/engine.ts';
import { traitsOf } from '../../shared/sources/kinds.ts';
import type { Project } from '../config/project.ts';
import type { SourceSpec } from '../config/specs/source-spec.ts';
import { SecretScreen } from '../feed/secrets/secret-screen.ts';
import { ProblemMonitor } from '../problems/monitor.ts';
import { settingsOf } from '../problems/settings.ts';
import { Guardian } from '../process/guardian.ts';
import { blockersOf, describeWait, outlooks } from './dependencies.ts';
import { withDependencies, type Choice } from './launch-plan.ts';
import { ListeningPorts } from './status/listening.ts';
import { createNeighbors, followKernels } from './neighbors.ts';
import { lostServer } from './status/lost-server.ts';
import { publicState } from './status/public-state.ts';
import { Roster, type Revision } from './roster.ts';
import type { Surroundings } from './runs/run-context.ts';
import type { Source } from './source.ts';
import { hasRun, PLAIN_REQUEST } from './state-machine.ts';
import { UsageMeter } from './status/usage.ts';

/**
 * How often CPU and memory are measured and the state is sent. It doubles as a heartbeat for
 * readers.
 */
const PULSE_MS = 3000;

/** A request for the state does not wait longer than this to learn of new ports. */
const PORTS_WAIT_MS = 500;

export interface SupervisorOptions
  extends Pick<Surroundings, 'feed' | 'color' | 'runtimeFolder' | 'outfit'>, Choice {
  regex: RegexEngine;
  warn(message: string): void;
}

/** Decides what should run now: it starts sources in the order of their dependencies, and stops them in reverse. */
export class Supervisor {
  configError: string | null = null;
  shuttingDown = false;
  /** Knows the secret-looking values of every version of the config that has run. */
  readonly screen = new SecretScreen();
  readonly monitor: ProblemMonitor;
  private readonly surroundings: Surroundings;
  private readonly roster: Roster;
  private readonly listeners = new Set<() => void>();
  private readonly hurry = new AbortController();
  private readonly meter = new UsageMeter();
  private readonly ports = new ListeningPorts();
  private readonly pulse: NodeJS.Timeout;
  /** What each waiting source was last said to wait for. */
  private readonly announced = new WeakMap<Source, string>();
  private advancing = false;

  constructor(
    public project: Project,
    private readonly options: SupervisorOptions,
  ) {
    const neighbors = createNeighbors({
      all: () => this.roster.all,
      start: (source, causes) => this.control(source, 'start', causes),
      when: (holds) => this.when(holds),
    });
    this.monitor = new ProblemMonitor(options.feed, () => this.changed(), options.warn);
    this.surroundings = {
      monitor: this.monitor,
      ...options,
      neighbors,
      guardian: new Guardian(),
      hurry: this.hurry.signal,
    };
    this.roster = new Roster(this.surroundings, options, () => this.changed());
    this.pulse = setInterval(() => {
      void this.measure(false).then(() => this.changed());
    }, PULSE_MS).unref();
  }

  /** Starts a project, or applies a new version of it, which `causes` have brought about. */
  apply(project: Project, causes: string[] = [], loadedAt = Date.now()): void {
    this.revise(project, { causes, since: loadedAt });
  }

  /** Applies the config as it reads after the project's folder was renamed. No process restarts. */
  relocate(project: Project, runtimeFolder: string): void {
    this.surroundings.runtimeFolder = runtimeFolder;
    this.revise(project, { causes: [], since: Date.now(), hasMoved: true });
  }

  reportConfigError(message: string): void {
    this.configError = message;
    this.changed();
  }

  find(name: string): Source | undefined {
    return this.roster.get(name);
  }

  control(source: Source, action: SourceAction, causes: string[] = []): void {
    if (this.shuttingDown || this.roster.isLeaving(source)) return;
    const schedule = this.roster.schedules.get(source);
    if (schedule) schedule.isPaused = action === 'stop';
    if (action === 'stop') return source.dispatch({ type: 'stop' });

    // Dependencies that are stopped or have failed start too, except those that only start by hand
    // or were left out with `--except`.
    const specs = this.project.sources;
    const needed = withDependencies(
      [source.spec.name],
      specs,
      (spec) => spec.kind === 'job' || spec.kind === 'kernel' || spec.autostart,
    );
    for (const other of this.roster.all) {
      const isDown = other.state.name === 'stopped' || other.state.name === 'failed';
      if (other === source)
        other.dispatch({
          type: source.isFaulty ? 'restart' : action,
          request: { ...PLAIN_REQUEST, causes },
        });
      else if (isDown && needed.has(other.spec.name) && !this.roster.isLeftOut(other))
        other.dispatch({ type: 'start', request: PLAIN_REQUEST });
    }
  }

  /** Starts a source that is not from the config. */
  add(spec: SourceSpec): Source {
    return this.roster.add(spec);
  }

  /** Brings the figures for CPU and memory, and the ports, up to date. */
  async measure(isAsked = true): Promise<void> {
    const groups = this.roster.all.flatMap(({ terminal: { leader }, lastRun }) =>
      leader && lastRun ? { pid: leader.pid, startedAt: lastRun.start } : [],
    );
    const lastErrorAt = Math.max(0, ...this.monitor.problems.map(({ time }) => time));
    this.meter.measure(groups);
    await Promise.race([
      this.ports.refresh(groups, isAsked, lastErrorAt),
      sleep(PORTS_WAIT_MS, undefined, { ref: false }),
    ]);
  }

  describe(): SourceState[] {
    const { roster } = this;
    const outlookOf = outlooks(roster);
    const measured = { usage: this.meter.latest, ports: this.ports.latest };
    return roster.all.map((source) => {
      const schedule = roster.schedules.get(source);
      const known = {
        detail: source.state.name === 'waiting' ? describeWait(source, roster) : source.detail,
        problem: this.monitor.problems.find((each) => each.source === source.spec.name) ?? null,
        outlook: outlookOf(source),
        autostart: roster.startsByItself(source),
        every: schedule && !schedule.isPaused ? schedule.everyMs / 1000 : null,
      };
      const lost = known.problem && lostServer(source, this.ports);
      return publicState(source, { ...known, ...lost }, measured, this.options.feed.redactor);
    });
  }

  get problems(): Problem[] {
    return this.inSourceOrder(this.monitor.problems);
  }

  /** Problems in the order of their sources, without those of any that has left the config. */
  inSourceOrder<T extends Problem>(problems: T[]): T[] {
    return this.roster.all.flatMap(({ spec }) =>
      problems.filter(({ source }) => source === spec.name),
    );
  }

  /** Calls `listener` at each change of state, until the returned function is called. */
  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /**
   * Resolves once `holds` is true. It is checked after each change, once the sources have reacted.
   */
  when(holds: () => boolean): Promise<void> {
    return new Promise((resolve) => {
      const unsubscribe = this.subscribe(() => {
        if (!holds()) return;
        unsubscribe();
        resolve();
      });
      this.changed();
    });
  }

  /** Whether anything runs, or is about to be restarted. A daemon that is ready has done its part. */
  get isBusy(): boolean {
    return this.roster.all.some(
      ({ spec, state, isDaemon, satisfiesDependents }) =>
        state.name === 'backoff' ||
        (hasRun(state) && !traitsOf(spec).isPassive && !(isDaemon && satisfiesDependents)),
    );
  }

  async shutDown(): Promise<void> {
    this.shuttingDown = true;
    clearInterval(this.pulse);
    this.roster.stopWatching();
    for (const source of this.roster.all) source.dispatch({ type: 'stop' });
    await this.when(() => !this.roster.all.some(({ state }) => hasRun(state)));
  }

  /** Stops waiting for processes to end by themselves. */
  kill(): void {
    this.hurry.abort();
    this.changed();
  }

  private revise(project: Project, revision: Revision): void {
    if (this.shuttingDown) return;
    const { feed, regex } = this.options;
    const before = this.project;
    this.project = project;
    this.configError = null;
    this.roster.apply(project.sources, revision);
    followKernels(this.roster.all);
    for (const { spec, state } of this.roster.all) {
      if (state.name === 'stopping') feed.redactor.keepPatternsFor(spec.name);
    }
    feed.maxBytes = project.historyBytes;
    feed.redactor.configure(project.redaction, regex);
    this.monitor.configure(settingsOf(project));
    this.screen.add(project.screening.values);

    const [now, then] = [project.dashboard, before.dashboard];
    if (now.host !== then.host || now.port !== then.port)
      this.options.warn("The dashboard's new host or port applies when Jaffle next starts.");
    this.changed();
  }

  /**
   * Advances the sources and tells the listeners. This waits for a microtask, so that a change to
   * several sources is seen whole.
   */
  private changed(): void {
    if (this.advancing) return;
    this.advancing = true;
    queueMicrotask(() => {
      while (this.advance());
      this.advancing = false;
      for (const listener of this.listeners) listener();
    });
  }

  /**
   * Signals the stopping sources whose dependents have stopped, and starts the waiting ones that
   * nothing blocks. Returns whether any started, which may have cleared the way for more.
   */
  private advance(): boolean {
    this.roster.sweep();
    const { all } = this.roster;
    if (!this.shuttingDown) followKernels(all);
    const stopping = all.filter(({ state }) => state.name === 'stopping');
    const stillNeeded = withDependencies(
      stopping.flatMap(({ spec }) => spec.dependsOn),
      this.project.sources,
    );
    const leaving = stopping.filter((source) => this.roster.isLeaving(source));
    for (const source of stopping) {
      const { name } = source.spec;
      // The old config and the new may depend on each other in a ring. So one that is leaving waits
      // only for others that are leaving.
      const mayGo = this.roster.isLeaving(source)
        ? !leaving.some(({ spec }) => spec.dependsOn.includes(name))
        : !stillNeeded.has(name);
      if (mayGo || this.hurry.signal.aborted) source.signalRun();
    }

    const waiting = all.filter(({ state }) => state.name === 'waiting');
    const cleared = waiting.filter((source) => blockersOf(source, this.roster).length === 0);
    for (const source of cleared) {
      this.announced.delete(source);
      this.options.feed.redactor.dropKeptPatterns(source.spec.name);
      source.dispatch({ type: 'dependencies met' });
    }
    if (cleared.length === 0) waiting.forEach((source) => this.announceWait(source));
    return cleared.length > 0;
  }

  private announceWait(source: Source): void {
    const wait = describeWait(source, this.roster);
    if (this.announced.get(source) !== wait)
      source.note(wait, wait.includes('(') ? 'warning' : 'info');
    this.announced.set(source, wait);
  }
}

// This folder holds the page's state, mostly in small classes of Svelte runes. Start here:
// `Dashboard` owns the main ones, and components reach it with `useDashboard`. `Session` talks to
// the server and the worker, `Lens` holds what the tab has chosen to see, `Layout` what is open
// around the log, and `Scroller` the position in it. commands.ts lists what the keys and the
// palette can do.

import { createContext, untrack } from 'svelte';
import { messageOf } from '../../shared/wording/errors.ts';
import { controlAll } from '../../shared/feed/control.ts';
import { inGroup } from '../../shared/sources/groups.ts';
import type { WrittenFilter } from '../../shared/filters/written-filter.ts';
import type { Problem } from '../../shared/problems/problem.ts';
import type { SourceAction, SourceState } from '../../shared/protocol.ts';
import { isPersonalRule } from '../../shared/rules/names.ts';
import type { RuleFailure } from '../../shared/rules/rule-set.ts';
import type { ViewSettings } from '../../shared/view/settings.ts';
import { copyText } from '../clipboard.ts';
import { saveFile } from '../export.ts';
import { DesktopNotifications } from './desktop-notifications.svelte.ts';
import { Filters } from './filters.svelte.ts';
import { Layout } from './layout.svelte.ts';
import { Lens, UNNARROWED } from './lens.svelte.ts';
import { Notices } from './notices.svelte.ts';
import { Preferences } from './preferences.svelte.ts';
import { Scroller } from './scroller.svelte.ts';
import { Session } from './session.svelte.ts';
import { linkFor, readView } from './view-link.ts';
import { REPLACED, type Answer, type Question } from './view-worker.ts';

/** The address bar is updated after this delay. Safari refuses more than a few changes a second. */
const ADDRESS_DELAY_MS = 300;

/** The page's state, and what the reader can do to it. It is made within a component, for its effects. */
export class Dashboard {
  readonly notices = new Notices();
  readonly lens = new Lens();
  readonly layout = new Layout();
  readonly preferences = new Preferences();
  readonly filters = new Filters(this.notices);
  readonly scrollers = [new Scroller(), new Scroller()] as const;
  readonly session: Session = new Session({
    frame: async (pane, frame) => this.scrollers[pane]?.show(frame),
    failed: (failure) => this.ruleFailed(failure),
    stalled: (failure) => this.ruleStalled(failure),
  });
  readonly notifications = new DesktopNotifications(this.session, this.notices, (problem) =>
    this.layout.showProblem(problem),
  );
  /** Set when the editor's draft has hung the worker. */
  stalledDraft = $state<string>();

  readonly pane = $derived(Math.min(this.layout.pane, this.lens.panes.length - 1));
  readonly scroller = $derived(this.scrollers[this.pane] ?? this.scrollers[0]);
  private readonly projectId = $derived(this.session.state?.projectId);

  /**
   * The worker's settings, as JSON. A change that leaves the text the same, such as choosing a
   * line, then starts no new search.
   */
  private readonly settings = $derived.by(() => {
    const { view, after, panes } = this.lens;
    const { query, level, range, raw, columns } = view;
    const choices = this.filters.loaded;
    return (
      choices &&
      JSON.stringify({
        query,
        level,
        range,
        raw,
        columns,
        after,
        panes,
        choices,
      } satisfies ViewSettings)
    );
  });

  constructor() {
    const { session, lens, layout } = this;
    $effect(() => {
      const { projectId } = this;
      if (projectId) untrack(() => lens.recallColumns(projectId));
      return projectId ? untrack(() => this.filters.attach(projectId)) : undefined;
    });
    $effect(() => {
      const { settings } = this;
      if (settings) void session.worker.ask((view) => view.setSettings(JSON.parse(settings)));
    });
    $effect(() => {
      const counting =
        layout.panel === 'patterns' || layout.panel === 'fields' ? layout.panel : undefined;
      void session.worker.ask((view) => view.setCounting(counting));
    });
    for (const [pane, scroller] of this.scrollers.entries()) {
      $effect(() => void session.worker.ask((view) => view.setViewport(pane, scroller.viewport)));
    }
    $effect(() => void session.refreshShare());
    $effect(() => {
      const link = linkFor(lens.view);
      const timer = setTimeout(() => history.replaceState(null, '', link), ADDRESS_DELAY_MS);
      return () => clearTimeout(timer);
    });
    void this.showLinkedLine();
  }

  /** Asks the worker for something that the reader has just requested, and tells them if it is lost. */
  async request<T>(question: Question<T>): Answer<T> {
    const answer = await this.session.worker.ask(question);
    if (answer === REPLACED) this.notices.say('The log reloaded before that was done. Try again.');
    return answer;
  }

  /** Reads the view from the address, after the browser's Back or Forward. */
  followAddress(): void {
    const view = readView(location.search);
    const isElsewhere = linkFor(view) !== linkFor(this.lens.view);
    this.lens.view = view;
    if (isElsewhere) void this.showLinkedLine();
  }

  inspect(seq: number): void {
    this.lens.set({ line: seq });
    this.layout.panel = 'inspector';
  }

  async step(direction: 1 | -1, errorsOnly = false): Promise<void> {
    const seq = await this.request((view) =>
      view.neighbor(this.pane, this.lens.view.line, direction, errorsOnly),
    );
    if (seq === REPLACED) return;
    if (seq === undefined)
      return errorsOnly ? this.notices.say('There is no error in this view.') : undefined;
    this.lens.set({ line: seq });
    this.scroller.scrollToLine(seq);
  }

  /**
   * Clears the search to show a line among its neighbours. The browser's Back returns to the
   * search.
   */
  showInContext(seq: number, source: string): void {
    history.replaceState(null, '', linkFor(this.lens.view));
    this.lens.set({ ...UNNARROWED, line: seq });
    history.pushState(null, '', linkFor(this.lens.view));
    this.scrollers[this.lens.paneOf(source)]?.center(seq);
    void this.showLinkedLine();
  }

  /** Goes to a problem's latest record, which may have been cleared away or not be loaded yet. */
  showInLog({ lastSeq, source }: Problem): void {
    const { lens } = this;
    const { pinned } = lens.view;
    if (lastSeq <= lens.after) lens.after = 0;
    // Two pinned sources leave no pane for the others.
    if (pinned.length === 2 && !pinned.includes(source)) lens.set({ pinned: [] });
    this.layout.uncoverLog();
    this.showInContext(lastSeq, source);
  }

  /** Opens the first problem of these sources. If theirs have been dismissed, it shows their log. */
  showTrouble(sources: SourceState[]): void {
    const problem = sources.find((source) => source.problem)?.problem;
    if (problem) return this.layout.showProblem(problem);
    this.lens.set({ ...UNNARROWED, pinned: [], sources: sources.map(({ name }) => name) });
    this.layout.uncoverLog();
    this.follow();
  }

  async dismiss(problems: Problem[]): Promise<void> {
    await this.session.client
      .dismiss(problems)
      .catch((error) => this.notices.add('Could not dismiss the problem', messageOf(error)));
  }

  follow(): void {
    for (const scroller of this.scrollers) scroller.follow();
    if (this.layout.panel !== 'inspector') this.lens.set({ line: undefined });
  }

  togglePause(): void {
    if (this.scroller.following) for (const scroller of this.scrollers) scroller.pause();
    else this.follow();
  }

  clear(): void {
    this.lens.after = this.scrollers[0].frame?.newest ?? 0;
    this.follow();
  }

  dropMarker(): void {
    this.lens.markers = [
      ...this.lens.markers,
      { after: this.scrollers[0].frame?.newest ?? 0, time: Date.now() },
    ];
    this.follow();
  }

  addFilter(filter: WrittenFilter): void {
    const [name] = this.filters.add(filter);
    this.lens.set({ raw: false });
    this.notices.say(`Added “${name}” to your filters.`, () =>
      this.filters.replace(name ?? '', undefined),
    );
  }

  async control(name: string, action: SourceAction | 'interrupt'): Promise<void> {
    await this.session.client
      .control(name, action)
      .catch((error) => this.notices.add(`Could not ${action} ${name}`, messageOf(error)));
  }

  async controlGroup(group: string, action: SourceAction): Promise<void> {
    const { client, sources } = this.session;
    await controlAll(client, action, inGroup(group, sources), sources).catch((error) =>
      this.notices.add(`Could not ${action} ${group}`, messageOf(error)),
    );
  }

  async download(): Promise<void> {
    const blob = await this.request((_, api) => api.download(this.pane));
    if (blob !== REPLACED) saveFile(`${this.session.state?.project}.log`, blob);
  }

  /**
   * Copies text and reports the result. Call it straight from a click or a key, as `copyText`
   * requires.
   */
  async copy(what: string, text: string): Promise<void> {
    this.notices.say(
      (await copyText(text)) ? `Copied ${what}.` : 'This browser did not allow copying.',
    );
  }

  async copyLink(): Promise<void> {
    const { session } = this;
    const address = linkFor(this.lens.view);
    const known = session.forViewers(address);
    await this.copy('the link', known);
    // The viewers' link may have been revoked elsewhere. A browser that refuses this late copy is
    // reported, and the next click has the right link at hand.
    await session.refreshShare();
    const current = session.forViewers(address);
    if (current !== known) await this.copy('the link', current);
  }

  private async showLinkedLine(): Promise<void> {
    const { line } = this.lens.view;
    if (line === undefined) return;
    const inspection = await this.session.worker.askOnceDrawn(async (view) => {
      await view.loadAround(line);
      return view.inspect(line);
    });
    if (inspection === REPLACED) return this.showLinkedLine();
    if (!inspection)
      return this.notices.say('The line that this link points at is no longer in the history.');
    // A link may point into the middle of a record.
    this.lens.set({ line: inspection.seq });
    this.scrollers[this.lens.paneOf(inspection.source)]?.center(inspection.seq);
  }

  private ruleFailed({ rule, message }: RuleFailure): void {
    if (!(rule in this.filters.failures))
      this.notices.add(`${rule} failed, and left the line as it was`, message);
    this.filters.failures = { ...this.filters.failures, [rule]: message };
  }

  private ruleStalled({ rule, message }: RuleFailure): void {
    if (isPersonalRule(rule, '')) {
      this.stalledDraft = 'This rule does not end. Change it to try again.';
      return;
    }
    this.filters.switchRule(rule, false);
    this.filters.failures = { ...this.filters.failures, [rule]: message };
    this.notices.add(`${rule} does not end`, message);
  }
}

export const [useDashboard, provideDashboard] = createContext<Dashboard>();

import { untrack } from 'svelte';
import { summaryOf, type Problem } from '../../shared/problems/problem.ts';
import type { Notices } from './notices.svelte.ts';
import type { Session } from './session.svelte.ts';
import { onStored, readStored, store } from './storage.ts';

/**
 * Whether two problems are the same one. The line is ignored, because a watcher's next build
 * reports the same error in a new record, and often on another line.
 */
const isSame = (a: Problem, b: Problem): boolean =>
  a.source === b.source &&
  (a.firstSeq === b.firstSeq || (a.message === b.message && a.file === b.file));

/** Tells the owner of new problems while they look elsewhere. It is made within a component, for its effects. */
export class DesktopNotifications {
  /** Browsers deny notifications to a page on plain http, unless it is served from localhost. */
  readonly isAvailable = isSecureContext && 'Notification' in window;
  isOn = $state(this.readChoice());

  constructor(
    private readonly session: Session,
    private readonly notices: Notices,
    private readonly onClick: (problem: Problem) => void,
  ) {
    $effect(() => onStored('notify', () => (this.isOn = this.readChoice())));

    let previous: Problem[] | undefined;
    $effect(() => {
      const { state } = session;
      const known = previous;
      previous = state?.problems;
      if (!known || state?.role !== 'owner' || !this.isOn) return;
      const fresh = state.problems.filter((each) => !known.some((old) => isSame(old, each)));
      untrack(() => this.announce(fresh));
    });
  }

  /**
   * Turns notifications on or off. Call it straight from a click or a key, or the browser will not
   * ask for permission.
   */
  async toggle(): Promise<void> {
    if (!this.isOn && (await Notification.requestPermission()) !== 'granted')
      return this.notices.say(
        'This browser blocks notifications. Allow them in its site settings.',
      );
    store('notify', String((this.isOn = !this.isOn)));
  }

  private readChoice(): boolean {
    const isAllowed = this.isAvailable && Notification.permission === 'granted';
    return isAllowed && readStored('notify') === 'true';
  }

  /** Shows one notification for all the new problems, since one bad save can bring dozens. */
  private announce([problem, ...others]: Problem[]): void {
    const { state, sources } = this.session;
    if (!problem || !state) return;
    const label = sources.find(({ name }) => name === problem.source)?.label ?? problem.source;
    try {
      const notification = new Notification(`${label} · ${state.project}`, {
        body: summaryOf(problem) + (others.length > 0 ? `\nand ${others.length} more` : ''),
        // Every tab gives the same tag, so the browser shows only one.
        tag: `jaffle ${state.feed.id} ${problem.firstSeq}`,
      });
      notification.onclick = () => {
        window.focus();
        notification.close();
        this.onClick(problem);
      };
    } catch {
      // Chrome on Android has the class, but lets only a service worker use it.
      this.isOn = false;
      this.notices.say('This browser cannot show notifications.');
    }
  }
}

import { untrack } from 'svelte';
import { messageOf } from '../../shared/wording/errors.ts';
import type { Problem, ProblemDetails } from '../../shared/problems/problem.ts';
import type { Session } from './session.svelte.ts';

/** An error that repeats quickly changes the state all the time. Its stack is fetched only this often. */
const PAUSE_MS = 500;

/**
 * The stacks and source lines of the problems, which the state leaves out. It is made within a
 * component, and follows the state for as long as that is on the page.
 */
export class ProblemDetailsLoader {
  /** Why the last fetch failed. */
  error = $state<string>();
  private loaded = $state.raw<ProblemDetails[]>([]);
  private isBusy = $state(false);
  /** The `version` that was last asked for. */
  private asked = $state<string>();

  constructor(private readonly session: Session) {
    // Compared as text, because each report of CPU and memory brings a new state with the same
    // problems.
    const version = $derived(JSON.stringify([session.state?.role, session.state?.problems]));
    $effect(() => {
      if (session.status.name !== 'live') this.asked = undefined;
      else if (!this.isBusy && this.asked !== version) untrack(() => void this.load(version));
    });
  }

  /** A problem's details, or nothing until they have been fetched. */
  of(problem: Problem): ProblemDetails | undefined {
    return this.loaded.find(({ firstSeq }) => firstSeq === problem.firstSeq);
  }

  retry(): void {
    this.asked = undefined;
  }

  private async load(version: string): Promise<void> {
    this.isBusy = true;
    this.asked = version;
    try {
      this.loaded = await this.session.client.problems();
      this.error = undefined;
    } catch (error) {
      this.error = messageOf(error);
    }
    setTimeout(() => (this.isBusy = false), PAUSE_MS);
  }
}

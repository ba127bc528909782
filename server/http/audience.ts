/**
 * How long a polling browser still counts after a request: longer than a background tab waits
 * between two.
 */
const LINGER_MS = 3000;

/** Counts who is watching. The tabs of one browser are one viewer, whether they stream or poll. */
export class Audience {
  private readonly visits = new Map<unknown, { open: number; until: number }>();

  get size(): number {
    for (const [who, { open, until }] of this.visits)
      if (open === 0 && until <= Date.now()) this.visits.delete(who);
    return this.visits.size;
  }

  /**
   * Counts a request, and returns the function to call when it ends. A browser that polls still
   * counts for a while after that.
   */
  enter(browser: string | undefined, polls: boolean): () => void {
    const who = browser ?? Symbol();
    const visit = this.visits.get(who) ?? { open: 0, until: 0 };
    this.visits.set(who, visit);
    visit.open++;
    return () => {
      visit.open--;
      if (polls && browser) visit.until = Date.now() + LINGER_MS;
      else if (visit.open === 0) this.visits.delete(who);
    };
  }
}

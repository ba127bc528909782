/** A search for text, in any case. */
export class Search {
  private readonly once: RegExp;
  private readonly everywhere: RegExp;

  constructor(text: string) {
    const escaped = text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    this.once = new RegExp(escaped, 'i');
    this.everywhere = new RegExp(escaped, 'gi');
  }

  matches(text: string): boolean {
    return this.once.test(text);
  }

  /** Where it matches, in order. */
  ranges(text: string): [start: number, end: number][] {
    return [...text.matchAll(this.everywhere)].map(({ 0: found, index }) => [
      index,
      index + found.length,
    ]);
  }
}

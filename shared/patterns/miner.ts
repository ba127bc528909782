import { Template, tokenize } from './template.ts';

/** Bounds the memory, and the time for one line, in a log where no two lines are alike. */
const MAX_TEMPLATES = 5000;
const MAX_PER_KEY = 50;

export interface PatternSummary {
  id: number;
  source: string;
  label: string;
  regex: string;
  count: number;
}

/** Groups lines into templates as they come, in the manner of the Drain algorithm. */
export class Miner {
  lines = 0;
  private readonly byKey = new Map<string, Template[]>();
  private readonly all: Template[] = [];

  add(source: string, text: string): Template | undefined {
    this.lines++;
    const tokens = tokenize(text);
    const key = `${source}\n${tokens.key}`;
    const candidates = this.byKey.get(key) ?? [];
    let best: Template | undefined;
    let bestSimilarity = 0;
    for (const candidate of candidates) {
      const similarity = candidate.similarity(tokens);
      if (similarity > bestSimilarity) [best, bestSimilarity] = [candidate, similarity];
    }
    best?.add(tokens);
    if (best || this.all.length >= MAX_TEMPLATES || candidates.length >= MAX_PER_KEY) return best;

    const template = new Template(source, tokens);
    this.byKey.set(key, [...candidates, template]);
    this.all.push(template);
    return template;
  }

  /** The noisiest first. */
  top(count: number): PatternSummary[] {
    return [...this.all.entries()]
      .sort(([, a], [, b]) => b.count - a.count)
      .slice(0, count)
      .map(([id, { source, label, regex, count }]) => ({ id, source, label, regex, count }));
  }
}

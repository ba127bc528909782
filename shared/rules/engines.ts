import type { RegexEngine } from '../regex/engine.ts';
import type { Jq } from './jq/jq.ts';

/** RE2 and jq, each loaded when a rule first needs it. */
export class Engines {
  private loadingRegex: Promise<RegexEngine> | undefined;
  private loadingJq: Promise<Jq> | undefined;

  /** Node reads RE2's binary from disk, and a browser fetches it. */
  constructor(private readonly readRe2Binary: () => Promise<Uint8Array>) {}

  regex(): Promise<RegexEngine> {
    return (this.loadingRegex ??= Promise.all([
      import('../regex/engine.ts'),
      this.readRe2Binary(),
    ]).then(([{ RegexEngine }, binary]) => new RegexEngine(binary)));
  }

  jq(): Promise<Jq> {
    return (this.loadingJq ??= import('./jq/jq.ts').then(({ createJq }) => createJq()));
  }
}

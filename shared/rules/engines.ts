import type { RegexEngine } from '../regex/engine.ts';
import type { Jq } from './jq/jq.ts';

/** RE2 and jq, each loaded when a rule first needs it. */
export class Engines {
  private loadingRegex: Promise<RegexEngine> | undefined;
  private loadingJq: Promise<Jq> | undefined;

  /** Node reads RE2's binary from disk when it is needed, and a browser must fetch it beforehand. */
  constructor(private readonly re2Binary: () => Promise<() => Uint8Array>) {}

  regex(): Promise<RegexEngine> {
    return (this.loadingRegex ??= Promise.all([
      import('../regex/engine.ts'),
      this.re2Binary(),
    ]).then(([{ RegexEngine }, binary]) => new RegexEngine(binary)));
  }

  jq(): Promise<Jq> {
    return (this.loadingJq ??= import('./jq/jq.ts').then(({ createJq }) => createJq()));
  }
}

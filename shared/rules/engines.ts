import { RegexEngine } from '../regex/engine.ts';
import type { Re2Files } from '../regex/re2.ts';
import type { Jq } from './jq/jq.ts';

/** RE2 and jq, each loaded when a rule first needs it. */
export class Engines {
  private loadingRegex: Promise<RegexEngine> | undefined;
  private loadingJq: Promise<Jq> | undefined;

  /** Node reads RE2's files from disk when they are needed, and a browser must fetch them beforehand. */
  constructor(private readonly re2Files: () => Promise<() => Re2Files>) {}

  regex(): Promise<RegexEngine> {
    return (this.loadingRegex ??= this.re2Files().then((files) => new RegexEngine(files)));
  }

  jq(): Promise<Jq> {
    return (this.loadingJq ??= import('./jq/jq.ts').then(({ createJq }) => createJq()));
  }

  /** Gives up an instance of jq that may be broken. */
  forgetJq(): void {
    this.loadingJq = undefined;
  }
}

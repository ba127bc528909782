import { DiagnosticError, fail } from '../hcl/diagnostic.ts';
import { failOnSyntax } from './dialect.ts';
import { createRe2, type Re2Files, type Re2Module, type WrappedRE2 } from './re2.ts';

/**
 * The most patterns kept compiled. re2-wasm frees nothing by itself, and its fixed heap of 16 MB
 * holds about 3,000 small ones.
 */
const MAX_COMPILED = 512;

/** Owns the RE2 instance and all that is compiled in it, so that callers have nothing to free. */
export class RegexEngine {
  /** How often the heap has filled up and the instance has been replaced. */
  restarts = 0;
  private instance: Re2Module | undefined;
  private readonly compiled = new Map<string, WrappedRE2>();

  /** Most patterns never need RE2, so its files are asked for only when one does. */
  constructor(private readonly files: () => Re2Files) {}

  /**
   * Runs `work` on a compiled pattern. Match caches share the heap too, and when it is full the
   * instance aborts for good; `work` then runs once more, alone in a new one.
   */
  use<T>(source: string, work: (compiled: WrappedRE2) => T): T {
    for (let attempt = 0; attempt < 2; attempt++) {
      try {
        return work(this.compile(source));
      } catch (error) {
        if (error instanceof DiagnosticError) throw error;
        this.restart();
      }
    }
    fail('This pattern needs more memory than RE2 has', 'Use smaller repeat counts, or split it.');
  }

  /** Gives up an instance that may be broken. */
  restart(): void {
    this.instance = undefined;
    this.compiled.clear();
    this.restarts++;
  }

  private compile(source: string): WrappedRE2 {
    const known = this.compiled.get(source);
    if (known) return known;

    this.instance ??= createRe2(this.files());
    const compiled = new this.instance.WrappedRE2(source, false, false, false);
    if (!compiled.ok()) {
      const error = compiled.error();
      compiled.delete();
      failOnSyntax(source, error);
    }
    for (const [oldest, handle] of this.compiled) {
      if (this.compiled.size < MAX_COMPILED) break;
      handle.delete();
      this.compiled.delete(oldest);
    }
    this.compiled.set(source, compiled);
    return compiled;
  }
}

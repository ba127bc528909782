import { DiagnosticError, fail } from '../../shared/hcl/diagnostic.ts';
import type { Value } from '../../shared/hcl/values.ts';

/** Values that may refer to one another in any order. Each is worked out once, when first needed. */
export class LazyValues {
  private readonly results = new Map<string, Value | DiagnosticError>();
  private readonly inProgress: string[] = [];

  /** `name` is how a config refers to it, such as `var.port`. */
  get(name: string, compute: () => Value): Value {
    if (this.inProgress.includes(name)) {
      const cycle = [...this.inProgress.slice(this.inProgress.indexOf(name)), name];
      fail(
        `These values depend on each other: ${cycle.join(' → ')}`,
        'Give one of them a plain value.',
      );
    }
    if (!this.results.has(name)) this.results.set(name, this.settle(name, compute));
    const result = this.results.get(name) ?? null;
    // The same error each time, so that it is reported once however often the value is used.
    if (result instanceof DiagnosticError) throw result;
    return result;
  }

  private settle(name: string, compute: () => Value): Value | DiagnosticError {
    this.inProgress.push(name);
    try {
      return compute();
    } catch (error) {
      if (error instanceof DiagnosticError) return error;
      throw error;
    } finally {
      this.inProgress.pop();
    }
  }
}

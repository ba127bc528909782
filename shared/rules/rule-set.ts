import type { Expression } from '../hcl/ast.ts';
import type { Level } from '../log/level.ts';

export interface Replacement {
  from: string;
  /** A pure template: all that does not depend on the match has been worked out. */
  to: Expression;
}

/** What a `logger` or a `filter` does to a line. */
export interface Rules {
  level?: Level;
  suppress: string[];
  replace: Replacement[];
}

export interface Filter extends Rules {
  name: string;
  /** Absent for all sources. */
  sources?: string[];
  enabled: boolean;
  /** It is one browser's own. */
  personal?: boolean;
}

/** All of a project's rules, as plain data for any reader's worker. */
export interface RuleSet {
  root: Rules;
  loggers: (Rules & { source: string })[];
  filters: Filter[];
}

export const NO_RULES: RuleSet = { root: { suppress: [], replace: [] }, loggers: [], filters: [] };

/** A rule that went wrong. `rule` names it for people, and is also what identifies it. */
export interface RuleFailure {
  rule: string;
  message: string;
}

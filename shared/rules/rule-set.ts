import type { Expression } from '../hcl/ast.ts';
import type { Level } from '../log/level.ts';
import type { Grouped } from '../sources/groups.ts';

export interface Replacement {
  from: string;
  /** A pure template: all that does not depend on the match has been worked out. */
  to: Expression;
}

/** Cuts the data of some records down to a few fields. */
export interface FieldPick {
  /** Selects the records to cut. If it is absent, all that have any of the fields are cut. */
  query?: string;
  fields: string[];
}

/** What a `logger` or a `filter` does to a record, in this order. */
export interface Rules {
  level?: Level;
  suppressRequest?: string[];
  suppress: string[];
  suppressQuery?: string[];
  pick?: FieldPick[];
  replace: Replacement[];
}

/** A logger can also say how its source's lines are read. */
export interface LoggerRules extends Rules {
  format?: string;
  firstLine?: string;
  stderrLevel?: Level;
}

export interface Filter extends Rules {
  name: string;
  /** The sources that the filter applies to. If absent, it applies to all. */
  sources?: string[];
  enabled: boolean;
  /** Whether the filter is stored in one browser, and not in the config. */
  personal?: boolean;
}

/** All of a project's rules, as plain data for any reader's worker. */
export interface RuleSet {
  root: LoggerRules;
  loggers: (LoggerRules & { source: string })[];
  filters: Filter[];
  /** The sources that are in groups, which a query may name. */
  grouped?: Grouped[];
}

export const NO_RULES: RuleSet = { root: { suppress: [], replace: [] }, loggers: [], filters: [] };

/** A rule that went wrong. `rule` names it for people, and is also what identifies it. */
export interface RuleFailure {
  rule: string;
  message: string;
}

/**
 * Words a failure for a terminal. The message may quote the log, so control characters are
 * replaced.
 */
export const describeFailure = ({ rule, message }: RuleFailure): string =>
  `${rule} failed, and left the line as it was. ${message}`.replace(/\p{Cc}/gu, '\ufffd');

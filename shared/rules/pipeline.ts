// This folder applies the rules of loggers and filters, which hide or rewrite records. blocks.ts
// and template.ts turn the config into the plain data of rule-set.ts, and compile.ts makes that
// runnable in each reader. Start here: the pipeline picks the rules for a source, and
// shown-record.ts runs them on each record.

import { isTelemetry, type Origin } from '../log/chunk.ts';
import { rankOf } from '../log/level.ts';
import { visibleText } from '../log/styled-text.ts';
import { InHouseFormat } from '../records/formats/in-house.ts';
import { recordOfLine, type LogRecord, type Reading } from '../records/record.ts';
import { Pattern } from '../regex/pattern.ts';
import { compileRules, type CompiledRule, type CompiledRules, type RuleHost } from './compile.ts';
import { groupsOf, ruleName } from './names.ts';
import { REQUEST_LINES, RequestIndex, type RequestRule } from './requests.ts';
import type { Rules, RuleSet } from './rule-set.ts';
import { ShownRecord, type HitCounter } from './shown-record.ts';

/** Gives a record as it is to be shown, or nothing if it is hidden. */
export type Show = (record: LogRecord) => ShownRecord | undefined;

/** Where some lines came from, and when. */
type Arrival = Origin & { time?: number };

interface Threshold {
  name: string;
  rank: number;
}

interface Group extends CompiledRules {
  threshold?: Threshold;
  requests: RequestRule[];
}

/** What applies to one source. */
interface Plan {
  threshold?: Threshold;
  requests: RequestRule[];
  stages: CompiledRules[];
  inHouse?: InHouseFormat;
}

/** The one implementation of rules, for every reader: compiled once, then applied to records. */
export class Pipeline {
  /** Whether any rule is a `suppress_request`, and so depends on earlier records. */
  readonly hidesRequests: boolean;
  /**
   * The default index of requests. It suits a reader that goes forwards, which needs only the most
   * recent ones.
   */
  private readonly requests = new RequestIndex(2 * REQUEST_LINES);
  private readonly plans = new Map<string, Plan>();
  private readonly slowRules: NonNullable<CompiledRule['asksJq']>[];

  private constructor(
    private readonly rules: RuleSet,
    private readonly groups: ReadonlyMap<Rules, Group>,
    /** The patterns of in-house formats, by their text. */
    private readonly formats: ReadonlyMap<string | undefined, Pattern>,
  ) {
    this.hidesRequests = [...groups.values()].some(({ requests }) => requests.length > 0);
    this.slowRules = [...groups.values()].flatMap(({ replace }) =>
      replace.flatMap(({ asksJq }) => asksJq ?? []),
    );
  }

  static async compile(rules: RuleSet, host: RuleHost): Promise<Pipeline> {
    const groups = new Map<Rules, Group>();
    for (const group of groupsOf({
      ...rules,
      filters: rules.filters.filter(({ enabled }) => enabled),
    })) {
      const { level } = group.rules;
      const name = ruleName('level', level ?? '', 0, group.owner);
      const threshold =
        level && !host.switchedOff.has(name) ? { name, rank: rankOf(level) } : undefined;
      groups.set(group.rules, {
        ...(await compileRules(group, { ...host, grouped: rules.grouped })),
        threshold,
      });
    }
    const formats = new Map<string, Pattern>();
    for (const { format, firstLine } of [rules.root, ...rules.loggers]) {
      for (const source of [format, firstLine])
        if (source) formats.set(source, new Pattern(await host.engines.regex(), source));
    }
    return new Pipeline(rules, groups, formats);
  }

  /** How a stream's lines are made into records. */
  readingOf(origin: Origin): Reading {
    const { root, loggers } = this.rules;
    const own = loggers.find(({ source }) => source === origin.source);
    const stderrLevel = own?.stderrLevel ?? root.stderrLevel ?? 'warning';
    return {
      inHouse: isTelemetry(origin) ? undefined : this.planFor(origin).inHouse,
      plainLevel: origin.stream === 'stderr' ? stderrLevel : 'info',
    };
  }

  /**
   * Returns the function that applies the rules to records from `origin`. `onHit` is told of each
   * rule that hides or changes lines. A reader that does not go in the feed's order must pass an
   * index of `requests` that holds the earlier records.
   */
  showFor(origin: Arrival, onHit?: HitCounter, requests = this.requests): Show {
    const { threshold, stages } = this.planFor(origin);
    const { inHouse } = this.readingOf(origin);
    const noteRequest = this.requestsFor(origin, requests);
    return (record) => {
      const hider = noteRequest?.(record);
      if (hider) return void onHit?.(hider, record.lines.length);
      if (threshold && rankOf(record.level) < threshold.rank)
        return void onHit?.(threshold.name, record.lines.length);
      const shown = new ShownRecord(origin, record, inHouse, this);
      for (const stage of stages) if (!shown.apply(stage, onHit)) return undefined;
      return shown;
    };
  }

  /**
   * Returns a function that notes a record for `suppress_request`, and names the rule that hides
   * it. Returns nothing if no such rule applies to `origin`.
   */
  requestsFor(
    origin: Arrival,
    index = this.requests,
  ): ((record: LogRecord) => string | undefined) | undefined {
    if (!this.hidesRequests) return undefined;
    if (origin.stream === 'event')
      return (record) => void index.noteEvent(new ShownRecord(origin, record, undefined));
    const { requests, inHouse } = this.planFor(origin);
    if (requests.length === 0) return undefined;
    return (record) =>
      index.note(new ShownRecord(origin, record, inHouse), origin.time ?? 0, requests);
  }

  /**
   * Runs the jq queries for lines that are about to be shown in one batch, which is much faster
   * than line by line. `chunks` is not called unless a rule needs jq itself.
   */
  prepare(chunks: () => Iterable<Origin & { text: string }>): void {
    const { slowRules } = this;
    if (slowRules.length === 0) return;
    const candidates: [Show, LogRecord][] = [];
    for (const chunk of chunks()) {
      const text = visibleText(chunk.text);
      const patterns = slowRules
        .map(({ pattern }) => pattern)
        .filter(({ prefilter }) => prefilter?.test(text) ?? true);
      if (patterns.length === 0) continue;
      const [show, reading] = [this.showFor(chunk), this.readingOf(chunk)];
      for (const line of text.split('\n')) {
        if (patterns.some((pattern) => pattern.test(line)))
          candidates.push([show, recordOfLine(chunk, reading, line)]);
      }
    }
    slowRules[0]?.jq.rehearse(() => candidates.forEach(([show, record]) => show(record)));
  }

  private planFor({ source, stream }: Origin): Plan {
    // Our own notes are not the source's output, and no rule should hide a crash, or a part of a trace.
    if (stream === 'event' || stream === 'span') return { requests: [], stages: [] };
    let plan = this.plans.get(source);
    if (!plan) this.plans.set(source, (plan = this.plan(source)));
    return plan;
  }

  private plan(source: string): Plan {
    const compiled = (all: Rules[]): Group[] =>
      all.flatMap((rules) => this.groups.get(rules) ?? []);
    const written = [
      ...this.rules.loggers.filter((logger) => logger.source === source),
      this.rules.root,
    ];
    const loggers = compiled(written);
    const filters = compiled(
      this.rules.filters.filter(({ sources }) => sources?.includes(source) ?? true),
    );
    const together: CompiledRules = {
      suppress: loggers.flatMap(({ suppress }) => suppress),
      queries: loggers.flatMap(({ queries }) => queries),
      picks: loggers.flatMap(({ picks }) => picks),
      replace: loggers.flatMap(({ replace }) => replace),
    };
    // A source's own level replaces the root's, and each filter can only raise it.
    const thresholds = [loggers.find(({ threshold }) => threshold), ...filters].flatMap(
      (group) => group?.threshold ?? [],
    );
    const [format, firstLine] = (['format', 'firstLine'] as const).map((key) =>
      this.formats.get(written.find((logger) => logger[key])?.[key]),
    );
    return {
      threshold: thresholds.sort((a, b) => b.rank - a.rank)[0],
      requests: [...loggers, ...filters].flatMap(({ requests }) => requests),
      stages: [together, ...filters].filter(({ suppress, queries, picks, replace }) =>
        [suppress, queries, picks, replace].some(({ length }) => length > 0),
      ),
      inHouse: format || firstLine ? new InHouseFormat(format, firstLine) : undefined,
    };
  }
}

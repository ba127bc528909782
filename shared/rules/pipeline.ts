import type { Origin } from '../log/chunk.ts';
import { detectLevel, rankOf, type Level } from '../log/level.ts';
import { visibleText } from '../log/styled-text.ts';
import {
  compileRules,
  type CompiledRule,
  type CompiledRules,
  type Line,
  type RuleHost,
} from './compile.ts';
import { groupsOf, ruleName } from './names.ts';
import type { Rules, RuleSet } from './rule-set.ts';

export interface ShownLine extends Line {
  level: Level;
}

/** Gives a raw line as it is to be shown, or nothing if it is hidden. Its result is reused. */
export type LineLens = (raw: string) => ShownLine | undefined;

interface Threshold {
  name: string;
  rank: number;
}

interface Group extends CompiledRules {
  threshold?: Threshold;
}

/** What applies to one source. */
interface Plan {
  threshold?: Threshold;
  /** In each stage, all the suppress patterns come before any replacement. */
  stages: CompiledRules[];
}

/** The one implementation of rules, for every reader: compiled once, then applied to lines. */
export class Pipeline {
  private readonly plans = new Map<string, Plan>();
  private readonly slowRules: NonNullable<CompiledRule['asksJq']>[];

  private constructor(
    private readonly rules: RuleSet,
    private readonly groups: ReadonlyMap<Rules, Group>,
  ) {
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
      groups.set(group.rules, { ...(await compileRules(group, host)), threshold });
    }
    return new Pipeline(rules, groups);
  }

  /** `onHit` is told of each rule that hides or changes a line. */
  lensFor(origin: Origin, onHit?: (rule: string) => void): LineLens {
    const { threshold, stages } = this.planFor(origin);
    const fallback = origin.stream === 'stderr' ? 'warning' : 'info';
    const line: ShownLine = { coded: '', text: '', level: fallback };
    return (raw) => {
      line.coded = raw;
      line.text = visibleText(raw);
      line.level = origin.level ?? detectLevel(line.text) ?? fallback;
      if (threshold && rankOf(line.level) < threshold.rank) return void onHit?.(threshold.name);
      for (const { suppress, replace } of stages) {
        for (const rule of suppress) if (rule.apply(line)) return void onHit?.(rule.name);
        for (const rule of replace) if (rule.apply(line)) onHit?.(rule.name);
      }
      return line;
    };
  }

  /** Speeds up the lines that are about to be shown, if any rule needs the real jq. If none does, it reads none. */
  prepare(chunks: () => Iterable<Origin & { text: string }>): void {
    const { slowRules } = this;
    if (slowRules.length === 0) return;
    const candidates: [LineLens, string][] = [];
    for (const chunk of chunks()) {
      const text = visibleText(chunk.text);
      const patterns = slowRules
        .map(({ pattern }) => pattern)
        .filter(({ prefilter }) => prefilter?.test(text) ?? true);
      if (patterns.length === 0) continue;
      const show = this.lensFor(chunk);
      for (const raw of text.split('\n')) {
        if (patterns.some((pattern) => pattern.test(raw))) candidates.push([show, raw]);
      }
    }
    slowRules[0]?.jq.rehearse(() => candidates.forEach(([show, raw]) => show(raw)));
  }

  private planFor({ source, stream }: Origin): Plan {
    // Our own notes are not the source's output, and no rule should hide a crash.
    if (stream === 'event') return { stages: [] };
    let plan = this.plans.get(source);
    if (!plan) this.plans.set(source, (plan = this.plan(source)));
    return plan;
  }

  private plan(source: string): Plan {
    const compiled = (all: Rules[]): Group[] =>
      all.flatMap((rules) => this.groups.get(rules) ?? []);
    const loggers = compiled([
      ...this.rules.loggers.filter((logger) => logger.source === source),
      this.rules.root,
    ]);
    const filters = compiled(
      this.rules.filters.filter(({ sources }) => sources?.includes(source) ?? true),
    );
    const together = {
      suppress: loggers.flatMap(({ suppress }) => suppress),
      replace: loggers.flatMap(({ replace }) => replace),
    };
    // A source's own level replaces the root's, and each filter can only raise it.
    const thresholds = [loggers.find(({ threshold }) => threshold), ...filters].flatMap(
      (group) => group?.threshold ?? [],
    );
    return {
      threshold: thresholds.sort((a, b) => b.rank - a.rank)[0],
      stages: [together, ...filters].filter(
        ({ suppress, replace }) => suppress.length + replace.length > 0,
      ),
    };
  }
}

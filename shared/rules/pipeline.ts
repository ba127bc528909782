import type { Origin } from '../log/chunk.ts';
import { detectLevel, rankOf, type Level } from '../log/level.ts';
import { visibleText } from '../log/styled-text.ts';
import { compileRules, type CompiledRules, type Line, type RuleHost } from './compile.ts';
import type { RuleSet } from './rule-set.ts';

export interface ShownLine extends Line {
  level: Level;
}

/** Gives a raw line as it is to be shown, or nothing if it is hidden. Its result is reused. */
export type LineLens = (raw: string) => ShownLine | undefined;

/** What applies to one source. */
interface Plan {
  minimumRank: number;
  /** In each stage, all the suppress patterns come before any replacement. */
  stages: CompiledRules[][];
}

const canHide = (stage: CompiledRules[]): boolean => stage.some((rules) => rules.canHide);

/** The one implementation of rules, for every reader: compiled once, then applied to lines. */
export class Pipeline {
  private readonly plans = new Map<string, Plan>();

  private constructor(
    private readonly rules: RuleSet,
    private readonly compiled: ReadonlyMap<object, CompiledRules>,
  ) {}

  static async compile(rules: RuleSet, host: RuleHost): Promise<Pipeline> {
    const owners = [
      [rules.root, 'the root logger'] as const,
      ...rules.loggers.map((logger) => [logger, `the logger of "${logger.source}"`] as const),
      ...rules.filters
        .filter(({ enabled }) => enabled)
        .map((filter) => [filter, `filter "${filter.name}"`] as const),
    ];
    const compiled = new Map<object, CompiledRules>();
    for (const [each, owner] of owners) {
      if (each.suppress.length + each.replace.length === 0) continue;
      compiled.set(each, await compileRules(each, owner, host));
    }
    return new Pipeline(rules, compiled);
  }

  /** Whether rules could hide a line from there. If not, lines need no look until they are shown. */
  mayHide(origin: Origin): boolean {
    const { minimumRank, stages } = this.planFor(origin);
    return minimumRank > 0 || stages.some(canHide);
  }

  /** With `hidingOnly`, rewrites that cannot bear on what is hidden are left undone. */
  lensFor(origin: Origin, hidingOnly = false): LineLens {
    const plan = this.planFor(origin);
    const { minimumRank } = plan;
    const stages = hidingOnly
      ? plan.stages.slice(0, plan.stages.findLastIndex(canHide) + 1)
      : plan.stages;
    const hideOnlyIn = hidingOnly ? stages.at(-1) : undefined;
    const fallback = origin.stream === 'stderr' ? 'warning' : 'info';
    const line: ShownLine = { coded: '', text: '', level: fallback };
    return (raw) => {
      line.coded = raw;
      line.text = visibleText(raw);
      line.level = origin.level ?? detectLevel(line.text) ?? fallback;
      if (minimumRank > 0 && rankOf(line.level) < minimumRank) return undefined;
      for (const stage of stages) {
        for (const rules of stage) if (rules.hides(line)) return undefined;
        if (stage !== hideOnlyIn) for (const rules of stage) rules.rewrite(line);
      }
      return line;
    };
  }

  private planFor({ source, stream }: Origin): Plan {
    // Our own notes are not the source's output, and no rule should hide a crash.
    if (stream === 'event') return { minimumRank: 0, stages: [] };
    let plan = this.plans.get(source);
    if (!plan) this.plans.set(source, (plan = this.plan(source)));
    return plan;
  }

  private plan(source: string): Plan {
    const { root, loggers } = this.rules;
    const own = loggers.find((logger) => logger.source === source);
    const filters = this.rules.filters.filter(
      ({ enabled, sources }) => enabled && (sources?.includes(source) ?? true),
    );
    const levels = [own?.level ?? root.level, ...filters.map(({ level }) => level)];
    const stages = [own ? [own, root] : [root], ...filters.map((filter) => [filter])];
    return {
      minimumRank: Math.max(...levels.map((level) => rankOf(level ?? 'debug'))),
      stages: stages
        .map((stage) => stage.flatMap((rules) => this.compiled.get(rules) ?? []))
        .filter((stage) => stage.length > 0),
    };
  }
}

import { compileFilter } from '../filters/compile.ts';
import { jqPath } from '../filters/recipes.ts';
import { firstError, type FilterErrors, type WrittenFilter } from '../filters/written-filter.ts';
import { isListed } from '../query/streams.ts';
import { RecordText } from '../records/record-text.ts';
import { Pattern } from '../regex/pattern.ts';
import type { RuleHost } from '../rules/compile.ts';
import { isPersonalRule } from '../rules/names.ts';
import { Pipeline } from '../rules/pipeline.ts';
import type { RuleSet } from '../rules/rule-set.ts';
import { dataTreeOf } from './inspector/data-tree.ts';
import { HeldRecords } from './held/held-records.ts';
import { HeldRequests } from './held/held-requests.ts';
import { isChunk, type LineBuffer } from './held/line-buffer.ts';
import { contentOf, type Content } from './rows/fragments.ts';

const MAX_SAMPLES = 6;
const SAMPLE_LENGTH = 400;

/** The time that a preview may spend looking back through the log. It runs at each keystroke. */
const BUDGET_MS = 50;

export interface Sample {
  seq: number;
  source: string;
  before: Content;
  /** The line after the draft filter. Absent if the filter hides it. */
  after?: Content;
}

/** What can be offered for one rule's `to`. */
export interface Completions {
  groups: string[];
  jqPaths: string[];
}

export interface Preview {
  errors: FilterErrors;
  completions: Completions[];
  /** What the draft does to the newest lines. Absent while it has errors. */
  result?: { samples: Sample[]; looked: number; failure?: string };
}

/** Tries a draft on the newest lines, as they read after `earlier`, the rules that come before it. */
export async function preview(
  draft: WrittenFilter,
  earlier: RuleSet,
  buffer: LineBuffer,
  outer: RuleHost,
): Promise<Preview> {
  let failure: string | undefined;
  const host: RuleHost = {
    ...outer,
    observer: {
      running: (rule) => outer.observer.running(rule),
      failed: ({ rule, message }) => void (isPersonalRule(rule, '') && (failure ??= message)),
    },
  };
  const { filter, errors } = await compileFilter({ ...draft, name: '', enabled: true }, host);
  const isValid = firstError(errors) === undefined;
  const before = await Pipeline.compile(earlier, host);
  const after = isValid
    ? await Pipeline.compile({ ...earlier, filters: [...earlier.filters, filter] }, host)
    : before;
  const regex = await host.engines.regex();
  const patterns = draft.replace.map(({ from }, index) =>
    errors.replace[index]?.from ? undefined : new Pattern(regex, from),
  );
  const matched: (string | undefined)[] = [];

  const held = new HeldRecords(buffer, (origin) => before.readingOf(origin));
  const rulesBefore = new HeldRequests(buffer, before, held);
  const rulesAfter = new HeldRequests(buffer, after, held);
  const samples: Sample[] = [];
  let looked = 0;
  const deadline = performance.now() + BUDGET_MS;
  search: for (let place = buffer.blocks.length - 1; place >= 0; place--) {
    const chunk = buffer.blocks[place];
    if (
      !chunk ||
      !isChunk(chunk) ||
      chunk.stream === 'event' ||
      !isListed(chunk) ||
      draft.sources?.includes(chunk.source) === false
    )
      continue;
    const [showBefore, showAfter] = [rulesBefore.showFor(chunk), rulesAfter.showFor(chunk)];
    for (const record of held.in(chunk).records.reverse()) {
      if (samples.length === MAX_SAMPLES || (looked > 0 && performance.now() > deadline))
        break search;
      looked += record.lines.length;
      const shown = showBefore(record);
      if (!shown) continue;
      patterns.forEach(
        (pattern, rule) => (matched[rule] ??= shown.text.lines.find((line) => pattern?.test(line))),
      );
      const changed = isValid ? showAfter(record)?.coded : shown.coded;
      // The sample is the first line that differs.
      const place = shown.coded.findIndex((line, index) => line !== changed?.[index]);
      if (place < 0) continue;
      const content = (line: string): Content => contentOf(line, { maxLength: SAMPLE_LENGTH });
      const result = changed?.[place];
      samples.push({
        seq: record.seq,
        source: chunk.source,
        before: content(shown.coded[place] ?? ''),
        after: result === undefined ? undefined : content(result),
      });
    }
  }
  const completions = patterns.map((pattern, rule) => completionsFor(pattern, matched[rule]));
  return { errors, completions, result: isValid ? { samples, looked, failure } : undefined };
}

function completionsFor(pattern: Pattern | undefined, line = ''): Completions {
  const { groupCount = 0, groupNames = new Map() } = pattern?.syntax ?? {};
  const numbers = Array.from({ length: groupCount + 1 }, (_, index) => `\\${index}`);
  return {
    groups: [...numbers.slice(1), ...[...groupNames.keys()].map((name) => `\\g<${name}>`), '\\0'],
    jqPaths: dataTreeOf(new RecordText([line]))?.nodes.map(({ path }) => jqPath(path)) ?? [],
  };
}

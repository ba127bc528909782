// The status under the log: each source's state, one problem, and the dashboard's link.
import { formatPlace, type Problem } from '../../../shared/problems/problem.ts';
import type { SourceState } from '../../../shared/protocol.ts';
import { hasErrors, hasLostServer } from '../../../shared/sources/condition.ts';
import { ENDING_GAP, fitted, joined, withEnding, widthOf, type Piece, type Row } from './row.ts';

export interface Status {
  sources: SourceState[];
  problems: Problem[];
  /** The dashboard's link, with its token. */
  link: string;
  /** What the user should not forget, such as a filter or a refused edit, and the key for it. */
  notice?: { text: string; hint: string };
  linkToPlace(problem: Problem): string | undefined;
}

interface Look {
  /**
   * The symbol for a condition. Each differs in shape, so that they can be told apart without
   * colours.
   */
  mark: string;
  style: Piece['style'];
}

/** How each condition of a source looks, the most urgent first. */
const LOOKS = {
  failed: { mark: '✗', style: 'bad' },
  restarting: { mark: '↻', style: 'bad' },
  problem: { mark: '▲', style: 'warn' },
  starting: { mark: '◐', style: 'warn' },
  stopping: { mark: '◑', style: 'warn' },
  waiting: { mark: '◌', style: 'faint' },
  running: { mark: '▶', style: 'accent' },
  ready: { mark: '●', style: 'good' },
  done: { mark: '✓', style: 'good' },
  stopped: { mark: '○', style: 'faint' },
} satisfies Record<string, Look>;

type Condition = keyof typeof LOOKS;

const BY_URGENCY = Object.keys(LOOKS) as Condition[];

const MAX_LABEL_WIDTH = 24;

function conditionOf(source: SourceState): Condition {
  const { state, kind } = source;
  if (state === 'backoff') return 'restarting';
  if (hasErrors(source)) return 'problem';
  if (state === 'ready' && kind === 'job') return 'running';
  return state === 'succeeded' ? 'done' : state;
}

const markOf = (condition: Condition): Piece => ({
  text: `${LOOKS[condition].mark} `,
  style: LOOKS[condition].style,
});

/** A source's mark, name and condition, such as `✗ worker failed`. */
export function sourceRow(source: SourceState, hasWord = true): Row {
  const condition = conditionOf(source);
  const word: Row = hasWord ? [{ text: ` ${condition}`, style: 'faint' }] : [];
  return [markOf(condition), ...fitted([{ text: source.label }], MAX_LABEL_WIDTH), ...word];
}

/** A count, such as `● 27 ready`, for each condition that some of the sources are in. */
function countRows(sources: SourceState[], hasWords: boolean): Row[] {
  return BY_URGENCY.map((condition) => {
    const count = sources.filter((source) => conditionOf(source) === condition).length;
    const word: Piece = { text: hasWords ? ` ${condition}` : '', style: 'faint' };
    return count > 0 ? [markOf(condition), { text: String(count) }, word] : [];
  });
}

/** The ways to list every source by name, the widest first. */
const namedLayouts = (sources: SourceState[]): Row[] =>
  [() => true, (source: SourceState) => conditionOf(source) !== 'ready', () => false].map(
    (hasWord) => joined(sources.map((source) => sourceRow(source, hasWord(source)))),
  );

/** The ways to name only the sources that need attention and count the rest, the widest first. */
function* countedLayouts(sources: SourceState[]): Generator<Row> {
  const rank = (source: SourceState): number => BY_URGENCY.indexOf(conditionOf(source));
  const sorted = sources.toSorted((a, b) => rank(a) - rank(b));
  const urgent = sorted.filter((source) => rank(source) < BY_URGENCY.indexOf('ready')).length;
  for (let named = Math.min(urgent, 10); named >= 0; named--) {
    const names = sorted.slice(0, named).map((source) => sourceRow(source, false));
    for (const hasWords of [true, false])
      yield joined([...names, ...countRows(sorted.slice(named), hasWords)]);
  }
  yield joined(countRows(sorted, false), ' ');
}

/** Problems of different sources that come this close together are taken for one failure and its effects. */
const KNOCK_ON_MS = 1000;

/**
 * The newest problem. When an API fails, so do its callers a moment later, and then this is the first
 * of those failures that has a place in the code. A process that is down comes before all that.
 */
function problemToShow(problems: Problem[], sources: SourceState[]): Problem | undefined {
  const down = sources.filter(
    (source) => (source.kind === 'process' && source.state === 'failed') || hasLostServer(source),
  );
  const fatal = down.flatMap(({ problem }) => problem ?? []);
  const sorted = (fatal.length > 0 ? fatal : problems).toSorted((a, b) => a.lastSeq - b.lastSeq);
  const newest = sorted.at(-1);
  const isItsCause = ({ source, file, time }: Problem): boolean =>
    file !== null && source !== newest?.source && (newest?.time ?? 0) - time < KNOCK_ON_MS;
  return sorted.find(isItsCause) ?? newest;
}

function problemRows({ problems, sources, linkToPlace }: Status, width: number): Row[] {
  const problem = problemToShow(problems, sources);
  if (!problem) return [];
  const label = sources.find(({ name }) => name === problem.source)?.label ?? problem.source;
  const cause: Row = [{ text: `${label}: `, style: 'bad' }, { text: problem.message }];
  const place = formatPlace({ ...problem, column: null });
  const linked = (text?: string): Row =>
    text ? [{ text, style: 'accent', link: linkToPlace(problem) }] : [];
  const [where, byName] = [linked(place), linked(place?.replace(/.*\//, ''))];
  const more = problems.length > 1 ? `e: all ${problems.length}` : 'e: details';
  const hint: Row = [{ text: more, style: 'faint' }];
  // The cause matters most, so the rest gets two fifths of the row at most.
  const [end] = [joined([where, hint]), where, byName].filter((row) => widthOf(row) <= width * 0.4);
  return [end?.length ? withEnding(cause, end, width) : cause];
}

/**
 * The rows of the status. Sources and link share one row if they fit, and otherwise take two. A
 * problem or a notice adds a row above.
 */
export function statusRows(status: Status, width: number): Row[] {
  const { sources, link, notice } = status;
  const address: Row = [{ text: new URL(link).origin, style: 'accent', link }];
  const hint: Row = [{ text: '? keys', style: 'faint' }];
  const ending = joined([address, hint]);
  const above = [
    ...(notice
      ? [
          withEnding(
            [{ text: notice.text, style: 'warn' }],
            [{ text: notice.hint, style: 'faint' }],
            width,
          ),
        ]
      : []),
    ...problemRows(status, width),
  ];

  const named = namedLayouts(sources);
  const beside = named.find((row) => widthOf(row) + ENDING_GAP.length + widthOf(ending) <= width);
  if (beside) return [...above, withEnding(beside, ending, width)];
  const layouts = [...named, ...countedLayouts(sources)];
  const alone = layouts.find((row) => widthOf(row) <= width) ?? layouts.at(-1) ?? [];
  return [...above, alone, widthOf(ending) <= width ? ending : address];
}

import { isFrame } from '../records/grammar.ts';
import { placesIn } from '../records/places.ts';
import { prefixOf, withoutPrefix } from '../records/prefix.ts';
import { presentedText } from '../records/presentation.ts';
import { formatPlace, type Excerpt, type ProblemDetails } from './problem.ts';

/** Lines of a problem's record that are of one kind, and follow each other. */
export interface StackPart {
  /** `own` and `foreign` are stack frames, in the project's own code and elsewhere. */
  kind: 'text' | 'own' | 'foreign';
  lines: string[];
}

/** A tag that only the first line has, such as `[Nest]`, is the program's own and stays. */
function withoutPrefixes(lines: string[]): string[] {
  const [first = '', second = ''] = lines;
  const isOwnTag = prefixOf(first)?.isOptional && !prefixOf(second);
  return lines.map((line, index) => (index === 0 && isOwnTag ? line : withoutPrefix(line)));
}

/**
 * Node prints an error's properties after its frames, and a wrapper has those of its cause again.
 * This drops the ones that are undefined, or have been shown already.
 */
function withoutIdleProperties(lines: string[]): string[] {
  const start = lines.findIndex((line) => line.endsWith(' {') && isFrame(line));
  const seen = new Set<string>();
  return lines.filter((line, index) => {
    const property = start >= 0 && index > start && /^ +(\w+: .*[^,[{]),?$/.exec(line)?.[1];
    if (!property) return true;
    const isIdle = property.endsWith(': undefined') || seen.has(property);
    seen.add(property);
    return !isIdle;
  });
}

/** A problem's record as it is shown, with the frames of dependencies set apart. */
export function stackOf({ lines, ownPaths }: ProblemDetails): StackPart[] {
  const shown = withoutIdleProperties(
    withoutPrefixes(lines.flatMap((line) => presentedText(line) ?? line)),
  );
  const parts: StackPart[] = [];
  let frameIndent = Infinity;
  for (const [index, line] of shown.entries()) {
    const indent = line.search(/\S|$/);
    // Go has the function above each place, and Python the source under it.
    const frame = isFrame(line)
      ? line
      : /^\t\S+\.go:/.test(shown[index + 1] ?? '') && index > 0
        ? shown[index + 1]
        : undefined;
    const isOwn =
      frame !== undefined && placesIn(frame).some(({ path }) => ownPaths.includes(path));
    const isUnder = frame === undefined && indent > frameIndent;
    const kind =
      frame !== undefined
        ? isOwn
          ? 'own'
          : 'foreign'
        : isUnder
          ? (parts.at(-1)?.kind ?? 'text')
          : 'text';
    if (!isUnder)
      frameIndent = frame !== undefined && /File "|^ +\d+: /.test(line) ? indent : Infinity;
    if (parts.at(-1)?.kind === kind) parts.at(-1)?.lines.push(line);
    else parts.push({ kind, lines: [line] });
  }
  const last = parts.at(-1)?.lines ?? [];
  while (last.length > 0 && !last.at(-1)?.trim()) last.pop();
  return parts.filter((part) => part.lines.length > 0);
}

/** What stands in the place of the frames that are left out. */
export function foldedText({ lines }: StackPart): string {
  const count = lines.filter(isFrame).length || lines.length;
  return `… ${count} ${count === 1 ? 'frame' : 'frames'} outside the project`;
}

/** The stack in plain lines. With no frame of the project's own, the first few others are all there is to go by. */
export function stackLines(problem: ProblemDetails): { text: string; kind: StackPart['kind'] }[] {
  const parts = stackOf(problem);
  const keptFrames = parts.some(({ kind }) => kind === 'own') ? 0 : 3;
  return parts.flatMap((part) => {
    const { kind, lines } = part;
    const isFolded = kind === 'foreign' && lines.length > keptFrames + 1;
    const indent = /^\s*/.exec(lines[0] ?? '')?.[0];
    const folded = `${indent}${foldedText({ kind, lines: lines.slice(keptFrames) })}`;
    return (isFolded ? [...lines.slice(0, keptFrames), folded] : lines).map((text) => ({
      text,
      kind,
    }));
  });
}

/** Numbered lines of source, with a mark at the one with the fault. */
export function excerptLines({ start, lines }: Excerpt, marked: number | null): string[] {
  const width = String(start + lines.length - 1).length;
  return lines.map((text, index) =>
    `${start + index === marked ? '>' : ' '} ${String(start + index).padStart(width)} | ${text}`.trimEnd(),
  );
}

/** A report in Markdown, for a teammate or a coding agent. */
export function reportOf(problem: ProblemDetails): string {
  const { source, message, count, time, excerpt, line } = problem;
  const fenced = (lines: string[]): string[] => {
    // The fence is longer than any run of backticks in the text.
    const longest = Math.max(
      2,
      ...lines.flatMap((each) => each.match(/`+/g) ?? []).map(({ length }) => length),
    );
    const fence = '`'.repeat(longest + 1);
    return lines.length > 0 ? ['', fence, ...lines, fence] : [];
  };
  const place = formatPlace(problem);
  const when = `${count === 1 ? 'Once' : `${count} times, last`} at ${new Date(time).toISOString()}`;
  return [
    `${source}: ${message}`,
    ...(place ? [`In ${place}`] : []),
    when,
    ...fenced(stackLines(problem).map(({ text }) => text)),
    ...fenced(excerpt ? excerptLines(excerpt, line) : []),
    '',
  ].join('\n');
}

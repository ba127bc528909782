import type { Diagnostic, SourceRange } from './diagnostic.ts';

/** Characters of a long source line that are shown on each side of the fault. */
const CONTEXT_LENGTH = 80;

interface Position {
  line: number;
  column: number;
  lineStart: number;
}

function positionOf({ file, start }: SourceRange): Position {
  const before = file.text.slice(0, start);
  const lineStart = before.lastIndexOf('\n') + 1;
  const column = [...before.slice(lineStart)].length + 1;
  return { line: before.split('\n').length, column, lineStart };
}

/** `file:line:column`, which editors and terminals make a link of. */
export function formatLocation(range: SourceRange): string {
  const { line, column } = positionOf(range);
  return `${range.file.name}:${line}:${column}`;
}

function excerpt(range: SourceRange): string[] {
  const { file, start, end } = range;
  const { line, lineStart } = positionOf(range);
  const newline = file.text.indexOf('\n', start);
  const lineEnd = newline < 0 ? file.text.length : newline;
  const from = Math.max(lineStart, start - CONTEXT_LENGTH);
  const to = Math.min(lineEnd, start + CONTEXT_LENGTH);
  const show = (a: number, b: number): string =>
    file.text
      .slice(a, b)
      .replaceAll('\t', '  ')
      .replace(/\p{Cc}/gu, '\ufffd');

  const lead = (from > lineStart ? '…' : '') + show(from, start);
  const marks = '^'.repeat(Math.max(1, [...show(start, Math.min(end, to))].length));
  const gutter = ' '.repeat(String(line).length);
  return [
    `  ${line} | ${lead}${show(start, to)}${to < lineEnd ? '…' : ''}`,
    `  ${gutter} | ${' '.repeat([...lead].length)}${marks}`,
  ];
}

export function formatDiagnostic({ severity, title, remedy, range }: Diagnostic): string {
  const lines = range
    ? [`${formatLocation(range)}: ${severity}: ${title}`, ...excerpt(range)]
    : [`${severity}: ${title}`];
  if (remedy) lines.push(`  ${remedy}`);
  return lines.join('\n');
}

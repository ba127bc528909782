// Says in one line what an error record is about, and which places it names.
import type { Exception } from '../records/error.ts';
import { placesIn, type WrittenPlace } from '../records/places.ts';
import { withoutPrefix } from '../records/prefix.ts';
import { stacksIn } from '../records/presentation.ts';
import type { RecordText } from '../records/record-text.ts';
import { bare, gistOf, MAX_MESSAGE_LENGTH } from './message.ts';
import { tellingAfter, tellingLines } from './telling-lines.ts';
import { describeValidation } from './validation.ts';

export interface Cause {
  message: string;
  /** The places in the code that the record names, with the likeliest first. */
  places: WrittenPlace[];
  /** Whether the error was thrown, and not only logged or reported. */
  isThrown: boolean;
}

function describe({ heading }: Exception, lines: string[]): string {
  // A line of JSON has the heading too, but the rest of the message is under the stack's own line.
  const own = lines.findIndex((line) => line.trimEnd().endsWith(heading));
  const index = own >= 0 ? own : lines.findIndex((line) => line.includes(heading));
  const validation = describeValidation(bare(heading), lines.slice(index + 1));
  if (validation) return validation;
  const goesOn = heading.endsWith(':') && index >= 0;
  // Rails puts the message in brackets, which close on a later line if it has several.
  if (/^[A-Z][\w:]* \(/.test(heading) && heading.split('(').length > heading.split(')').length)
    return `${heading})`;
  return [bare(heading), ...(goesOn ? tellingAfter(lines, index, 2) : [])].join(' ');
}

/** Whether an exception says nothing that its cause has not said. */
const onlyWraps = (outer: Exception, root: Exception): boolean =>
  outer.heading === 'Error' ||
  outer.heading.includes(root.heading) ||
  gistOf(outer.heading) === gistOf(root.heading);

export function causeOf(text: RecordText): Cause {
  const [first = '', ...rest] = text.lines;
  const lines = [first, ...(stacksIn(first) ?? []), ...rest].map(withoutPrefix);
  // The root cause leads.
  const chain = text.error?.exceptions.toReversed() ?? [];
  const named = chain.filter(({ isNamed }) => isNamed);
  const [root, outer] = [named[0], named.length > 1 ? named.at(-1) : undefined];
  const telling = root ? [root.heading] : tellingLines(text, lines);
  const message = root
    ? [root, ...(outer && !onlyWraps(outer, root) ? [outer] : [])]
        .map((each) => describe(each, lines))
        .join(' → ')
    : telling.map(bare).join(' ');

  // Ruby names the file that it was loading, and then the one with the fault.
  const inCause = telling.flatMap((line) =>
    placesIn(line).slice(/\(SyntaxError\)$/.test(line) ? -1 : 0),
  );
  // For a syntax error, pytest marks the faulty file. Its frames lead only to the import.
  inCause.push(...lines.filter((line) => /^E +File "/.test(line)).flatMap(placesIn));
  const isBarePlace = /^(?:\S+:\d+|thread '.*:)$/.test(lines[0] ?? '');
  const leading = isBarePlace && chain.length < 2 ? placesIn(lines[0] ?? '') : [];
  const inFrames = chain
    .flatMap(({ frames }) => frames)
    .flatMap(({ file, ...frame }) => (file ? { path: file, ...frame } : []));
  const anywhere = lines.flatMap(placesIn);
  // pytest and rich list the calls from the outside in.
  if (/^_{3,} /.test(lines[0] ?? '') || lines.some((line) => line.includes('─ Traceback')))
    anywhere.reverse();
  const loading = /Failed to load \S+/.exec(first.slice(0, MAX_MESSAGE_LENGTH))?.[0] ?? '';
  const inPlugin = lines.find((line) => /^ +File: \//.test(line)) ?? '';
  const withoutLines = [
    ...`${inPlugin} ${message} ${loading}`.matchAll(/(?:File:|from|by|load) ["']?([^\s"']+\.\w+)/g),
  ].map(([, path = '']) => ({ path }));
  return {
    message,
    places: [
      ...(root ? [...inCause, ...leading, ...inFrames] : [...inFrames, ...inCause]),
      ...anywhere,
      ...withoutLines,
    ],
    isThrown: chain.length > 0,
  };
}

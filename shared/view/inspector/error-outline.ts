import { isForeign } from '../../records/dependencies.ts';
import type { StackFrame } from '../../records/grammar.ts';
import { placesIn } from '../../records/places.ts';
import type { RecordText } from '../../records/record-text.ts';
import { contentOf, type Content } from '../rows/fragments.ts';

/** Limits on what the inspector lays out at once. A stack overflow has thousands of frames. */
const MAX_EXCEPTIONS = 10;
const MAX_FRAMES = 100;

export interface OutlinedFrame {
  name: string | undefined;
  place: Content;
  /** Whether the frame is in a dependency or in the runtime. */
  isForeign: boolean;
}

export interface OutlinedException {
  heading: Content;
  /** The innermost call comes first. */
  frames: OutlinedFrame[];
}

/** A record's exceptions for the inspector: the one that was thrown last, and then its causes. */
export function outlineOf(record: RecordText): OutlinedException[] {
  return (record.error?.exceptions ?? [])
    .slice(0, MAX_EXCEPTIONS)
    .map(({ heading, isNamed, frames }) => ({
      // A logger's line has its time and level too, which the message leaves out.
      heading: contentOf(isNamed ? heading : record.message, { accents: { isTidy: false } }),
      frames: frames.slice(0, MAX_FRAMES).flatMap(outlinedFrame),
    }));
}

function outlinedFrame({ file, line, column, name }: StackFrame): OutlinedFrame[] {
  if (!file) return [];
  const text = [file, line, column].filter((part) => part !== undefined).join(':');
  // A path may have blanks, so it is linked whole. Only a URL is read again, to drop its query.
  const path = (file.includes('://') && placesIn(text)[0]?.path) || file;
  const place = {
    fragments: [{ text, style: '', place: { path, line, column, name } }],
    omitted: 0,
  };
  return [{ name, place, isForeign: isForeign(file) }];
}

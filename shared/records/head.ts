// Decides what a single line says about itself. The general rules are tried before the particular
// ones wherever a line has a time of its own, because that is what most lines of a flood have.
import { makeHead, type Head } from './format.ts';
import { accessHead, commonAccessHead } from './formats/access.ts';
import { jsonHead } from './formats/json.ts';
import { endOfStamp, levelAfter } from './formats/levelled.ts';
import { logfmtHead } from './formats/logfmt.ts';
import { isSequel, systemHead } from './formats/system.ts';
import { openingOf } from './grammar.ts';

/** A line that is indented further than this is part of something else, unless it has a time. */
const MAX_OWN_INDENT = 3;

/** What may stand between a time and a message: tags in brackets, or syslog's host and program. */
const AFTER_STAMP =
  /(?:[\s:|-]*(?:\[[^\]]{0,80}\]|\((?:client|ssr)\)|\S+ (?:[\w./-]+\[\d+\]|kernel|sudo):(?= \S)))*[\s:|-]*/y;

/** Classifies a line. `text` has no colours and no prefix, and starts with `indent` blanks. */
export function headOf(text: string, indent: number): Head | undefined {
  const known = indent === 0 && (jsonHead(text) ?? commonAccessHead(text) ?? systemHead(text));
  if (known) return known;
  const stampEnd = endOfStamp(text, indent);
  const isDeep = indent > MAX_OWN_INDENT || text.startsWith('\t');
  if (stampEnd > 0) return stampedHead(text, stampEnd, isDeep);

  const opening = openingOf(text);
  if (opening || isDeep) return opening;
  const stated = (indent === 0 && logfmtHead(text)) || levelAfter(text, indent, false);
  return stated || accessHead(text);
}

function stampedHead(text: string, stampEnd: number, isDeep: boolean): Head | undefined {
  const stated = levelAfter(text, stampEnd, true) ?? accessHead(text) ?? logfmtHead(text);
  const head = stated ?? unlevelledHead(text, stampEnd);
  // Test runners indent the logs that they have captured. Only an error among them stands alone.
  if (isDeep) return head.level === 'error' ? makeHead({ ...head, kind: 'exception' }) : undefined;
  head.isCertain = true;
  head.isSequel = isSequel(text, head.messageAt ?? stampEnd);
  return head;
}

function unlevelledHead(text: string, stampEnd: number): Head {
  AFTER_STAMP.lastIndex = stampEnd;
  AFTER_STAMP.test(text);
  const messageAt = AFTER_STAMP.lastIndex;
  const opening = openingOf(text) ?? openingOf(text.slice(messageAt));
  const head = makeHead(opening ?? { kind: 'entry' });
  head.kind = head.kind === 'exception' ? 'notice' : 'entry';
  head.messageAt = messageAt;
  return head;
}

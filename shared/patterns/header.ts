// Finds where a message starts. A record's own message may still have a thread or a logger before
// it, or a whole header that states no level. None of that should split a pattern.
import { withoutPrefix } from '../records/prefix.ts';
import type { RecordText } from '../records/record-text.ts';
import { isOutcome } from './vocabulary.ts';

const SYSLOG =
  /[A-Z][a-z]{2} +\d\d? \d\d:\d\d:\d\d \S+ +(?:[^:[]{1,60}\[\d+\](?: \([^)]*\))?:|\S+(?: [\d.]+)?:)? */
    .source;

/** Cluster logs start with an alert's tag, the time in seconds, a date and a node. */
const CLUSTER = /\S+ \d{10} \d{4}\.\d\d\.\d\d \S+ /.source;

const HEADER = new RegExp(
  `^(?:${[
    `(?:${CLUSTER})?${SYSLOG}`,
    // Blue Gene goes on with a time, the node again, and a kind, a component and a level.
    `${CLUSTER}\\d\\S+ \\S+ (?:[A-Z_]+ ){3}`,
    // An event's number, a node, a component, a state, the time in seconds and a flag.
    /\d+ \S+ \S+ \S+ \d{10} -?\d+ /.source,
    // A time, a component and a pid, between bars.
    /\d[\d:. -]{10,30}\|[^|]{1,60}\|\d+\|/.source,
    // Windows servicing logs have columns for a level and a component.
    /[\d-]{10} [\d:]{8}, [A-Z][a-z]+ {2,}\w+ {2,}/.source,
    // A time in brackets, and the program that a proxy is serving.
    /\[[\d.]+ [\d:]{8}\] \S+(?: \*64)? - /.source,
  ].join('|')})`,
);

/** A tag in brackets, which may have brackets in it, or a logger's dotted name. */
const TAG =
  /^(?:\[(?:[^[\]]|\[[^[\]]*\]){0,200}\](?=[\s:[])|[A-Za-z][\w$]*(?:\.[\w$]+)+(?<!Error|Exception)(?= *: | - | \[))[\s:|-]*/;

const MAX_TAGS = 6;

/** The message of a record that is text, and not data. */
export function bareMessage(record: RecordText): string {
  const line = withoutPrefix(record.lines[0] ?? '');
  const header = HEADER.exec(line)?.[0];
  let message = header ? line.slice(header.length).trim() : record.message;
  for (let count = 0; count < MAX_TAGS; count++) {
    const tag = TAG.exec(message)?.[0];
    if (!tag || !/\p{L}{2}/u.test(message.slice(tag.length))) break;
    // "[FAILED]" and "order.created:" say what happened.
    const last = tag.match(/\w+/g)?.at(-1) ?? '';
    if (isOutcome(last) || /^[a-z]{3,}ed$/.test(last)) break;
    message = message.slice(tag.length);
  }
  return message;
}

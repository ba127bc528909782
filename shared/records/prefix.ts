import { levelNamed } from '../log/level.ts';

/** What a program that runs other programs has put before a line. */
export interface Prefix {
  /** The name that the prefix gives to the program that printed the line. */
  service: string;
  length: number;
  /**
   * Whether later lines of a record may lack the prefix. A name in brackets may be the program's
   * own tag, which it puts on first lines only.
   */
  isOptional: boolean;
}

const PREFIX = new RegExp(
  [
    // Compose, perhaps with --timestamps; foreman and honcho, with a time first; pm2, with a number.
    /^(?:\d\d:\d\d:\d\d |\d+\|)?([a-z][\w.-]{0,63}) {1,64}\|(?: |$)(?:[\d-]{10}T[\d:]{8}\.\d{9}Z(?: |$))?/,
    // Turborepo, as in "web:dev: ".
    /^(@?[a-z][\w/-]{0,63}):(?:dev|build|start|test|lint|serve|watch):(?: |$)/,
    // concurrently, kubectl --prefix, and the tags of Rails.
    /^\[([\w@][\w@/.-]{0,127})\] /,
  ]
    .map(({ source }) => source)
    .join('|'),
);

/** A level, a status or a date in brackets is part of the line. */
const OWN_TAG = /^(?:[A-Z]|FAIL|success|log|\d{3}|\d+[./-][\d./-]+)$/;

function outerPrefixOf(text: string): Prefix | undefined {
  const found = PREFIX.exec(text);
  if (!found) return undefined;
  const service = found[1] ?? found[2] ?? found[3] ?? '';
  const isOptional = found[3] !== undefined;
  const isOwn = levelNamed(service) || (isOptional && OWN_TAG.test(service));
  return isOwn ? undefined : { service, length: found[0].length, isOptional };
}

/** A program's own tag may follow the prefix that it was given. Both are then the prefix. */
export function prefixOf(text: string): Prefix | undefined {
  const outer = outerPrefixOf(text);
  const inner = outer && text[outer.length] === '[' && outerPrefixOf(text.slice(outer.length));
  return outer && inner ? { ...outer, length: outer.length + inner.length } : outer;
}

export function withoutPrefix(text: string): string {
  return text.slice(prefixOf(text)?.length);
}

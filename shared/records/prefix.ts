import { levelNamed } from '../log/level.ts';

/** What a program that runs other programs has put before a line. */
export interface Prefix {
  /** The name that it gives the program. */
  service: string;
  length: number;
  /** A name in brackets may be the program's own tag, which it puts on first lines only. */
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

export function prefixOf(text: string): Prefix | undefined {
  const found = PREFIX.exec(text);
  if (!found) return undefined;
  const service = found[1] ?? found[2] ?? found[3] ?? '';
  const isOptional = found[3] !== undefined;
  // A level, a status or a date in brackets is part of the line.
  const isOwn =
    levelNamed(service) || (isOptional && /^(?:[A-Z]|FAIL|\d{3}|\d+[./-][\d./-]+)$/.test(service));
  return isOwn ? undefined : { service, length: found[0].length, isOptional };
}

export function withoutPrefix(text: string): string {
  return text.slice(prefixOf(text)?.length);
}

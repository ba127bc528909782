import { posix } from 'node:path';
import { escapeRegex } from '../../shared/regex/escape.ts';
import type { WatchSpec } from './watch-spec.ts';

const WILDCARD = /(\*\*\/|\*\*|\*)/;

const CAPTURES: Record<string, string> = { '**/': '(?:(.*)/)?', '**': '(.*)', '*': '([^/]*)' };

export function wildcardCount(pattern: string): number {
  return pattern.split(WILDCARD).length >> 1;
}

/** Where the first entry that matches a file leads. Each wildcard's match fills one `{}`, in turn. */
export function mapToTarget(file: string, map: WatchSpec['map']): string | undefined {
  for (const { from, to } of map) {
    const source = posix
      .normalize(from)
      .split(WILDCARD)
      .map((part, index) => (index % 2 ? CAPTURES[part] : escapeRegex(part)))
      .join('');
    const matches = new RegExp(`^${source}$`, 's').exec(file)?.slice(1);
    if (!matches) continue;
    const target = posix.normalize(to.replaceAll('{}', () => matches.shift() ?? ''));
    // A leading `{}/` that matched no folder does not lead to the root.
    return to.startsWith('/') ? target : target.replace(/^\//, '');
  }
  return undefined;
}

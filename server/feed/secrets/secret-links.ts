import { unescape } from 'node:querystring';
import { dropLinks } from '../../../shared/log/link.ts';

/**
 * Removes each link whose target holds a secret, and keeps its text. An address can spell any
 * character with `%`, and a space with `+`, so the target is also looked at with those decoded.
 */
export function dropSecretLinks(coded: string, holdsSecret: (text: string) => boolean): string {
  return dropLinks(coded, (target) => {
    const readings = new Set([target, unescape(target), unescape(target.replaceAll('+', ' '))]);
    return [...readings].some(holdsSecret);
  });
}

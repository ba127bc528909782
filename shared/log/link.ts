// A line holds a link as OSC 8 in one spelling: `ESC ] 8 ; ; target ESC \` before the link's text,
// and the same with no target after it. A target is an http or https address in printable ASCII.

/** Characters in a target. Terminals ignore a link that is much longer. */
export const MAX_TARGET_LENGTH = 2048;

const TARGET = `(?=[!-~]{1,${MAX_TARGET_LENGTH}}(?![!-~]))https?://[!-~]+`;
const WHOLE_TARGET = new RegExp(`^${TARGET}$`);

/** The source of a pattern for the code that opens or closes a link. It captures any target. */
export const LINK_CODE = `\\x1b\\]8;;(${TARGET})?\\x1b\\\\`;
const LINK_CODES = new RegExp(LINK_CODE, 'g');

export const linkCode = (target: string): string => `\x1b]8;;${target}\x1b\\`;

export const LINK_END = linkCode('');

export const hasLinks = (coded: string): boolean => coded.includes('\x1b]');

/** The target for an address that a program wrote, or `""` if it may not be a link. */
export function targetFor(address: string): string {
  if (/[\x00-\x1f\x7f-\x9f]/.test(address)) return '';
  const target = address
    .toWellFormed()
    .replace(/^https?/i, (scheme) => scheme.toLowerCase())
    .replace(/[^!-~]+/g, encodeURIComponent);
  return WHOLE_TARGET.test(target) ? target : '';
}

/** Removes the links that `isUnwanted` picks, or else all of them. Their text stays. */
export function dropLinks(
  coded: string,
  isUnwanted: (target: string) => boolean = () => true,
): string {
  if (!hasLinks(coded)) return coded;
  let isOpen = false;
  return coded.replace(LINK_CODES, (code, target: string | undefined) => {
    const wasOpen = isOpen;
    isOpen = target !== undefined && !isUnwanted(target);
    return isOpen ? code : wasOpen ? LINK_END : '';
  });
}

// Shows a line as the page does: data with its message first, a stack under it, and places as links.
// Ids stay whole and no frame is folded, because a terminal can only select and search what it shows.
import { transition, withLink, type Style } from '../../shared/log/style.ts';
import { StyledText } from '../../shared/log/styled-text.ts';
import { isFrame } from '../../shared/records/grammar.ts';
import { placesIn } from '../../shared/records/places.ts';
import { withoutPrefix } from '../../shared/records/prefix.ts';
import { presentedFragments, type PresentedFragment } from '../../shared/records/presentation.ts';
import { contentOfFragments, type RowFragment } from '../../shared/view/rows/fragments.ts';
import { createPlaceLinker, type PlaceLinker, type PlaceSettings } from './place-links.ts';

const FAINT = '2';
const OWN_PLACE = '36';
const ROLES = { key: FAINT, value: '', nested: FAINT };
const TONES = { plain: '', good: '32', warn: '1;33', bad: '1;31' };

/** Only a line with one of these can be data. */
const MAY_BE_DATA = /[{=]/;

/** Gives the rows that one line is shown as. `text` is the line without its colours. */
export type Prettifier = (source: string, text: string, coded: string) => string[];

export function createPrettifier(color: boolean, places: PlaceSettings | undefined): Prettifier {
  const linker = color && places ? createPlaceLinker(places) : undefined;
  return (source, text, coded) => {
    const presented = MAY_BE_DATA.test(text)
      ? presentedFragments(StyledText.parse(coded))
      : undefined;
    if (presented)
      return presented.map((fragments, index) =>
        paint(fragments, index === 0, color, source, linker),
      );
    if (!linker || (placesIn(text).length === 0 && !isFrame(text))) return [color ? coded : text];
    return [paint(StyledText.parse(coded).fragments(), false, color, source, linker)];
  };
}

/**
 * Turns a row's fragments into text with colours and links. `isTidy` colours a request's status, rounds
 * its duration, and leaves out its headers.
 */
function paint(
  given: PresentedFragment[],
  isTidy: boolean,
  color: boolean,
  source: string,
  linker: PlaceLinker | undefined,
): string {
  const whole = given.map(({ text }) => text).join('');
  const { fragments, omitted } = contentOfFragments(given, { accents: { isTidy } });
  const links = fragments.map(({ place }) => place && linker?.(source, place));
  // Without the project's folder, there is no telling whose a frame is.
  const isForeignFrame =
    linker && isFrame(withoutPrefix(whole)) && !links.some((link) => link?.isOwn);

  let painted = '';
  let current: Style = '';
  for (const [index, fragment] of fragments.entries()) {
    const link = links[index];
    const look =
      fragment.style || (link?.isOwn ? OWN_PLACE : isForeignFrame ? FAINT : styleOf(fragment));
    const style = color ? withLink(look, link?.target ?? hiddenLinkOf(fragment, whole)) : '';
    painted +=
      transition(current, style) +
      (fragment.id ? fragment.text : (fragment.drawnAs ?? fragment.text));
    current = style;
  }
  return painted + transition(current, '') + whole.slice(whole.length - omitted);
}

const styleOf = ({ tone, role }: RowFragment): Style =>
  tone ? TONES[tone] : role ? ROLES[role] : '';

/** A program's own link is kept. An address that stands in the text is one that terminals find themselves. */
const hiddenLinkOf = ({ link = '' }: RowFragment, whole: string): string =>
  whole.includes(link) ? '' : link;

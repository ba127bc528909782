import { firstIndexWhere } from './binary-search.ts';
import { matchAt } from '../regex/match-at.ts';
import { LINK_CODE } from './link.ts';
import { applyCode, colorsOf, linkOf, transition, withLink, type Style } from './style.ts';

export interface Fragment {
  text: string;
  style: Style;
}

/** Characters in all of a line's targets. A link that is cut into pieces repeats its target in each. */
const MAX_TARGETS_LENGTH = 256 * 1024;

const COLOR_CODE = /\x1b\[([\d;:]*)m/.source;
const OTHER_CONTROL =
  /\x1b\[[0-?]*[ -/]*[@-~]|\x1b\][^\x07\x1b]*|\x1b\\|[\x00-\x08\x0b-\x1f\x7f-\x9f]/.source;

const CODES = new RegExp(`${COLOR_CODE}|${LINK_CODE}`, 'g');

/** Matches any control. It captures a colour code's parameters, or a link's code and target. */
const CONTROLS = new RegExp(`${COLOR_CODE}|(${LINK_CODE})|${OTHER_CONTROL}`, 'g');

/** A line of the feed without its colours and links. */
export function visibleText(line: string): string {
  return line.includes('\x1b') ? line.replace(CODES, '') : line;
}

/** Reads text with colours and links, and drops every other control but tab and newline. */
export function readFragments(
  coded: string,
  initial: Style,
  onFragment: (fragment: Fragment) => void,
): Style {
  let style = initial;
  let position = 0;
  for (let found; (found = matchAt(CONTROLS, coded, position));) {
    const { 0: control, 1: parameters, 2: link, 3: target = '', index } = found;
    if (index > position) onFragment({ text: coded.slice(position, index), style });
    if (parameters !== undefined) style = applyCode(style, parameters);
    else if (link) style = withLink(style, target);
    position = index + control.length;
  }
  if (position < coded.length) onFragment({ text: coded.slice(position), style });
  return style;
}

/** Visible text and its colours, held apart so that offsets into the text are plain offsets. */
export class StyledText {
  text = '';
  /** Where each run of one style ends, and its style. */
  private readonly ends: number[] = [];
  private readonly styles: Style[] = [];

  static parse(coded: string): StyledText {
    const result = new StyledText();
    readFragments(coded, '', ({ text, style }) => result.append(text, style));
    return result;
  }

  append(text: string, style: Style): void {
    if (text === '') return;
    this.text += text;
    if (this.styles.at(-1) !== style) this.styles.push(style);
    this.ends[this.styles.length - 1] = this.text.length;
  }

  fragments(start = 0, end = this.text.length): Fragment[] {
    const fragments: Fragment[] = [];
    for (let run = this.runAt(start), from = start; from < end; run++) {
      const to = Math.min(end, this.ends[run] ?? end);
      fragments.push({ text: this.text.slice(from, to), style: this.styles[run] ?? '' });
      from = to;
    }
    return fragments;
  }

  slice(start: number, end?: number): StyledText {
    const part = new StyledText();
    for (const { text, style } of this.fragments(start, end)) part.append(text, style);
    return part;
  }

  /** The text with its codes, ending with its colours off and its link closed. */
  encode(): string {
    let coded = '';
    let current = '';
    let targetsLength = 0;
    for (const { text, style: wanted } of this.fragments()) {
      if (linkOf(wanted) !== linkOf(current)) targetsLength += linkOf(wanted).length;
      const style = targetsLength > MAX_TARGETS_LENGTH ? colorsOf(wanted) : wanted;
      coded += transition(current, style) + text;
      current = style;
    }
    return coded + transition(current, '');
  }

  private runAt(offset: number): number {
    return firstIndexWhere(this.ends, (end) => end > offset);
  }
}

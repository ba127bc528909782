import { counted } from '../../../shared/wording/format.ts';
import type { WrittenPlace } from '../../../shared/records/places.ts';
import type { Content, RowFragment } from '../../../shared/view/rows/fragments.ts';
import { lookOf } from './fragment-style.ts';

const ROLES = { key: 'text-faint', value: 'text-soft', nested: 'text-faint' };

const TONES = {
  plain: 'text-ink',
  good: 'text-good',
  warn: 'text-warn font-semibold',
  bad: 'text-bad font-semibold',
};

/** The text takes no room but stays in the page, so that selecting and copying get what was written. */
const SHORTENED = 'text-[0px] leading-0 before:text-sm before:content-[attr(data-drawn)]';

const ID =
  'cursor-pointer decoration-faint/60 decoration-dotted underline underline-offset-3 hover:decoration-accent hover:decoration-solid';
const LINK = 'decoration-faint/60 underline underline-offset-2';
const PLACE =
  'text-accent decoration-accent/40 hover:decoration-accent underline underline-offset-2';

type LinkTo = (place: WrittenPlace) => string | undefined;

/**
 * A screenful of log has a thousand fragments that never change, and a template would give each its own
 * effects. Text goes in only as text nodes, so it can never become markup.
 */
export function nodesFor({ fragments, omitted }: Content, linkTo: LinkTo): (Node | string)[] {
  const nodes: (Node | string)[] = [];
  let open: { target: string; element: HTMLElement } | undefined;
  for (const fragment of fragments) {
    const file = fragment.place && linkTo(fragment.place);
    const target = file ?? (fragment.link || fragment.id);
    // The fragments of one link or id share an element, so that they are one thing to click.
    if (target !== open?.target) {
      open = target ? { target, element: clickable(fragment, file) } : undefined;
      if (open) nodes.push(open.element);
    }
    if (open) open.element.append(nodeFor(fragment));
    else nodes.push(nodeFor(fragment));
  }
  if (omitted === 0) return nodes;
  return [
    ...nodes,
    element('span', 'text-faint font-sans select-none', `… ${counted(omitted, 'more character')}`),
  ];
}

function element(tag: string, className: string, ...content: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...content);
  return made;
}

function clickable({ link, id }: RowFragment, file: string | undefined): HTMLElement {
  // A link that can be dragged cannot be selected from within.
  if (file)
    return Object.assign(element('a', PLACE), {
      href: file,
      title: 'Open in your editor',
      draggable: false,
    });
  if (link)
    return Object.assign(element('a', LINK), { href: link, target: '_blank', rel: 'noreferrer' });
  const made = Object.assign(element('span', ID), { title: `Follow ${id}` });
  made.dataset.id = id;
  return made;
}

function nodeFor({ text, style, hit, role, tone, drawnAs, isStamp }: RowFragment): Node | string {
  let node: HTMLElement | string = text;
  if (drawnAs !== undefined) {
    node = element('span', SHORTENED, text);
    node.dataset.drawn = drawnAs;
    node.toggleAttribute('data-stamp', isStamp === true);
  }
  if (hit) return element('mark', 'bg-hit text-ink rounded-xs', node);
  if (style) {
    const { class: className, color = '', background = '' } = lookOf(style);
    const styled = element('span', className, node);
    Object.assign(styled.style, { color, background });
    return styled;
  }
  const className = tone ? TONES[tone] : role && ROLES[role];
  return className ? element('span', className, node) : node;
}

import { counted } from '../../../shared/format.ts';
import type { Content, RowSpan } from '../../../shared/view/spans.ts';
import { lookOf } from './span-style.ts';

const ROLES = { key: 'text-faint', value: 'text-soft' };

/**
 * A screenful of log has a thousand spans that never change, and a template would give each its own
 * effects. Text goes in only as text nodes, so it can never become markup.
 */
export function nodesFor({ spans, omitted }: Content): (Node | string)[] {
  const nodes = spans.map(nodeFor);
  if (omitted === 0) return nodes;
  return [
    ...nodes,
    element('span', 'text-faint font-sans select-none', `… ${counted(omitted, 'more character')}`),
  ];
}

function element(tag: string, className: string, content: Node | string): HTMLElement {
  const made = document.createElement(tag);
  made.className = className;
  made.append(content);
  return made;
}

function nodeFor({ text, style, hit, role, link }: RowSpan): Node | string {
  let node: HTMLElement | string = text;
  if (hit) {
    node = element('mark', 'bg-hit text-ink rounded-xs', text);
  } else if (style) {
    const { class: className, color = '', background = '' } = lookOf(style);
    node = element('span', className, text);
    Object.assign(node.style, { color, background });
  } else if (role) {
    node = element('span', ROLES[role], text);
  }
  if (!link) return node;
  const anchor = element('a', 'decoration-faint/60 underline underline-offset-2', node);
  return Object.assign(anchor, { href: link, target: '_blank', rel: 'noreferrer' });
}

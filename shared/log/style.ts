import { LINK_END, linkCode } from './link.ts';

/**
 * How text looks, as the parameters of the one colour code that sets it: `"1;31"` is bold red, and
 * `""` is plain. They are always in the same order, so equal styles are equal strings.
 * The style of a link goes on with a space and the target: `"1;31 https://example.com"`.
 */
export type Style = string;

export const RESET = '\x1b[0m';

/** The target of the link that a style is part of, or `""`. */
export function linkOf(style: Style): string {
  const space = style.indexOf(' ');
  return space < 0 ? '' : style.slice(space + 1);
}

/** A style without its link. */
export function colorsOf(style: Style): Style {
  const space = style.indexOf(' ');
  return space < 0 ? style : style.slice(0, space);
}

/** A style with another link, or with none if `target` is empty. */
export function withLink(style: Style, target: string): Style {
  return target ? `${colorsOf(style)} ${target}` : colorsOf(style);
}

/** A style split into its attributes. Each holds the parameters that set it, or is absent. */
export interface StyleParts {
  bold?: string;
  dim?: string;
  italic?: string;
  underline?: string;
  inverse?: string;
  strike?: string;
  foreground?: string;
  background?: string;
}

type Part = keyof StyleParts;

const ORDER: Part[] = [
  'bold',
  'dim',
  'italic',
  'underline',
  'inverse',
  'strike',
  'foreground',
  'background',
];

const SETS: Record<number, Part> = {
  1: 'bold',
  2: 'dim',
  3: 'italic',
  4: 'underline',
  7: 'inverse',
  9: 'strike',
};

const CLEARS: Record<number, Part[]> = {
  0: ORDER,
  22: ['bold', 'dim'],
  23: ['italic'],
  24: ['underline'],
  27: ['inverse'],
  29: ['strike'],
  39: ['foreground'],
  49: ['background'],
};

export function partsOf(parameters: string): StyleParts {
  const parts: StyleParts = {};
  const codes = parameters.split(';');
  for (let index = 0; index < codes.length; index++) {
    const [head, ...inner] = (codes[index] ?? '').split(':');
    const code = head === '4' && inner[0] === '0' ? 24 : Number(head);
    const part = SETS[code] ?? colorPart(code);
    if (code === 38 || code === 48 || code === 58) {
      // An extended colour has its numbers either after colons, or as the parameters that follow.
      const length = codes[index + 1] === '2' ? 4 : 2;
      const color = extendedColor(inner.length > 0 ? inner : codes.splice(index + 1, length));
      if (part && color) parts[part] = `${code};${color}`;
    } else if (part) {
      parts[part] = String(code);
    } else {
      for (const cleared of CLEARS[code] ?? []) parts[cleared] = undefined;
    }
  }
  return parts;
}

function colorPart(code: number): Part | undefined {
  if ((code >= 30 && code <= 38) || (code >= 90 && code <= 97)) return 'foreground';
  if ((code >= 40 && code <= 48) || (code >= 100 && code <= 107)) return 'background';
  return undefined;
}

function extendedColor([mode, ...rest]: string[]): string | undefined {
  const wanted = mode === '5' ? 1 : mode === '2' ? 3 : Infinity;
  if (rest.length < wanted) return undefined;
  return [mode, ...rest.slice(-wanted).map((value) => Math.min(255, Number(value)))].join(';');
}

/**
 * The size of the cache of colour changes. Most programs repeat a handful, but a gradient may use
 * any number.
 */
const MAX_REMEMBERED = 4096;
const remembered = new Map<string, Style>();

/** The style that results when a colour code with `parameters` follows text in `style`. */
export function applyCode(style: Style, parameters: string): Style {
  // No colour code ends a link, not even a reset.
  const link = style && linkOf(style);
  if (link) return withLink(applyCode(colorsOf(style), parameters), link);
  const combined = style ? `${style};${parameters}` : parameters;
  let result = remembered.get(combined);
  if (result === undefined) {
    const parts = partsOf(combined);
    result = ORDER.flatMap((part) => parts[part] ?? []).join(';');
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    remembered.set(combined, result);
  }
  return result;
}

/** `base` with whatever colours `top` sets. It keeps its own link. */
export function overlay(base: Style, top: Style): Style {
  const colors = colorsOf(top);
  return colors && base ? applyCode(base, colors) : colors || base;
}

/** The codes that lead from one style to another. */
export function transition(from: Style, to: Style): string {
  if (from === to) return '';
  const [oldLink, newLink] = [linkOf(from), linkOf(to)];
  if (oldLink || newLink) {
    const colors = transition(colorsOf(from), colorsOf(to));
    if (oldLink === newLink) return colors;
    return (oldLink && LINK_END) + colors + (newLink && linkCode(newLink));
  }
  return (from ? RESET : '') + (to ? `\x1b[${to}m` : '');
}

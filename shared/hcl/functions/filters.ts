import { defineFunction, text } from './definition.ts';

const MARKUP_ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&#34;',
  "'": '&#39;',
};

function escapeForUrl(value: string): string {
  return encodeURIComponent(value.toWellFormed())
    .replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`)
    .replaceAll('%20', '+');
}

/** What may follow a `|` in an interpolation. */
export const FILTERS = [
  defineFunction({
    names: ['trim'],
    description: 'Removes the white space at both ends.',
    parameters: [text('value')],
    run: (value) => value.trim(),
  }),
  defineFunction({
    names: ['u'],
    description: 'Escapes text for a URL query.',
    parameters: [text('value')],
    run: escapeForUrl,
  }),
  defineFunction({
    names: ['h', 'x'],
    description: 'Escapes text for HTML or XML.',
    parameters: [text('value')],
    run: (value) => value.replace(/[&<>"']/g, (mark) => MARKUP_ENTITIES[mark] ?? mark),
  }),
];

import { characterEntitiesHtml4 } from 'character-entities-html4';
import { define, text } from './definition.ts';
import { escapeForUrl } from './encoding.ts';

const MARKUP_ENTITIES: Record<string, string> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&#34;',
  "'": '&#39;',
};

const ENTITY_NAMES = new Map(
  Object.entries(characterEntitiesHtml4).map(([name, character]) => [character, `&${name};`]),
);

/** What may follow a `|` in an interpolation. */
export const FILTERS = [
  define('trim', 'Removes the white space at both ends.', [text('value')], (value) => value.trim()),
  define(
    'entity',
    'Writes each character that has an HTML entity as that.',
    [text('value')],
    (value) => value.replace(/["&<>\xa0-\uffff]/g, (mark) => ENTITY_NAMES.get(mark) ?? mark),
  ),
  define('u', 'Escapes text for a URL query.', [text('value')], escapeForUrl),
  define(['h', 'x'], 'Escapes text for HTML or XML.', [text('value')], (value) =>
    value.replace(/[&<>"']/g, (mark) => MARKUP_ENTITIES[mark] ?? mark),
  ),
];

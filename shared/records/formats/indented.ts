// Fields on indented lines under a message, as pino-pretty, bunyan and Node's console print them.
import type { Field } from '../fields.ts';

const MEMBER = /^([ \t]+)["']?([A-Za-z_@][\w.@-]{0,79})["']?: (.*)$/gm;

/** `text` is the whole record. A member of an object gets a dotted key, such as `res.statusCode`. */
export function indentedFields(text: string): Field[] {
  const fields: Field[] = [];
  const parents: { indent: number; key: string }[] = [];
  for (const { 0: line, 1: blanks = '', 2: name = '', 3: rest = '', index } of text.matchAll(
    MEMBER,
  )) {
    while ((parents.at(-1)?.indent ?? -1) >= blanks.length) parents.pop();
    const parent = parents.at(-1);
    const key = parent ? `${parent.key}.${name}` : name;
    const value = rest.replace(/,$/, '');
    if (value === '{' || value === '[') {
      parents.push({ indent: blanks.length, key });
      continue;
    }
    const start = index + line.length - rest.length;
    const quotes = /^(?:".*"|'.*')$/.test(value) ? 1 : 0;
    fields.push({
      key,
      start: start + quotes,
      end: start + value.length - quotes,
      quoted: value.startsWith('"') && quotes > 0,
    });
  }
  return fields;
}

import type { DataPath } from '../../filters/recipes.ts';
import { quoteTerm } from '../../query/print.ts';
import { jsonMembers, valueOf, type Field } from '../../records/fields.ts';
import { idsIn } from '../../records/ids.ts';
import { withoutPrefix } from '../../records/prefix.ts';
import type { FieldSet, RecordText } from '../../records/record-text.ts';
import { messageAmong } from '../../records/structure.ts';
import { contentOf, type Content } from '../rows/fragments.ts';

/** Limits on how much data the inspector lays out at once. */
const MAX_NODES = 400;
const MAX_DEPTH = 10;
const MAX_VALUE_LENGTH = 300;

/** The longest phrase that a search for similar records takes from a message. */
const MAX_PHRASE_LENGTH = 80;

export interface DataNode {
  path: DataPath;
  /** The value as text. Absent for an object or a list whose members follow. */
  value?: string;
  /** The value as it is drawn, with its ids and places. */
  content?: Content;
  /** The value, if all of it is an id. */
  id?: string;
  isString: boolean;
  /** Whether `value` has been cut short. */
  isCut: boolean;
}

export interface DataTree {
  /** Each parent comes before its members. */
  nodes: DataNode[];
  /** How many members are not listed. */
  more: number;
  /** A search for records like this one, which may be empty. Absent if its fields cannot be picked. */
  query?: string;
}

/** All of a record's fields. */
export function dataTreeOf(record: RecordText): DataTree | undefined {
  const [main] = record.fieldSets;
  if (!main) return undefined;
  const tree: DataTree = { nodes: [], more: 0, query: queryFor(record, main) };
  for (const set of record.fieldSets) {
    // What looks like `key=value` or `key: value` inside JSON is listed already.
    if (set === main || main.syntax !== 'json' || set.text.length <= (record.lines[0]?.length ?? 0))
      addNodes(tree, set);
  }
  return tree;
}

function addNodes(tree: DataTree, { text, fields: top, syntax }: FieldSet): void {
  const visit = (fields: Field[], parent: DataPath, inList: boolean): void => {
    for (const field of fields) {
      if (tree.nodes.length >= MAX_NODES) {
        tree.more++;
        continue;
      }
      const path = [...parent, inList ? Number(field.key) : field.key];
      const members =
        field.quoted || syntax !== 'json' || path.length >= MAX_DEPTH
          ? undefined
          : jsonMembers(text, field.start)?.fields;
      const value = members?.length ? undefined : valueOf(text, field);
      const isCut = (value?.length ?? 0) > MAX_VALUE_LENGTH;
      const shown = value?.slice(0, MAX_VALUE_LENGTH);
      const id = idsIn(`${field.key}=${shown ?? ''}`).find((found) => found.value === value)?.value;
      tree.nodes.push({
        path,
        value: shown,
        content: shown === undefined ? undefined : contentOf(shown, { accents: { isTidy: false } }),
        id,
        isString: field.quoted,
        isCut,
      });
      visit(members ?? [], path, text[field.start] === '[');
    }
  };
  visit(top, [], syntax === 'json' && top[0]?.key === '0');
}

/**
 * Builds a search for similar records, from the longest phrase without digits in the message, or
 * else in the text before the data.
 */
function queryFor(record: RecordText, { text, fields, start }: FieldSet): string {
  const message = start === 0 && messageAmong(text, fields);
  const words = message
    ? valueOf(text, message)
    : start
      ? withoutPrefix(record.lines[0] ?? '').slice(0, start)
      : start === 0
        ? ''
        : record.message.replace(/\S+=.*/, '');
  const phrases = words.split(/\S*\d\S*|\n/).map((phrase) => phrase.trim());
  const longest = phrases.reduce((best, phrase) => (phrase.length > best.length ? phrase : best));
  return /\p{L}/u.test(longest) ? quoteTerm(longest.slice(0, MAX_PHRASE_LENGTH)) : '';
}

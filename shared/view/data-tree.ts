import type { DataPath } from '../filters/recipes.ts';
import { jsonMembers, logfmtFields, MESSAGE_KEYS, valueOf, type Field } from '../log/fields.ts';
import { escapeRegex } from '../regex/escape.ts';
import { pythonToJson } from '../rules/jq/python-literal.ts';

/** What the inspector can lay out at once. */
const MAX_NODES = 400;
const MAX_DEPTH = 10;
const MAX_VALUE_LENGTH = 300;

export interface DataNode {
  path: DataPath;
  /** Absent for an object or a list whose members follow. */
  value?: string;
  isString: boolean;
  /** `value` is only the start of it. */
  isCut: boolean;
}

export interface DataTree {
  /** Each parent comes before its members. */
  nodes: DataNode[];
  /** How many members are not listed. */
  more: number;
  /** For lines like this one: the text before the data as group 1, the data as group 2. jq can read it. */
  regex?: string;
}

/** The data in a line: JSON or a Python dict at its end, or else `key=value` pairs. */
export function dataTreeOf(line: string): DataTree | undefined {
  for (const start of new Set(
    [line.indexOf('{'), line.indexOf('[{'), line.indexOf('{"')]
      .filter((at) => at >= 0)
      .sort((a, b) => a - b),
  )) {
    const written = line.slice(start).trimEnd();
    const json = jsonMembers(written, 0) ? written : (pythonToJson(written) ?? '');
    const members = jsonMembers(json, 0);
    if (!members?.fields.length) continue;
    const regex =
      members.end === json.length
        ? regexFor(line.slice(0, start), written, json, members.fields)
        : undefined;
    return { ...flatten(json, members.fields, json.startsWith('[')), regex };
  }
  const { fields } = logfmtFields(line);
  return fields.length > 0 ? flatten(line, fields, false) : undefined;
}

function flatten(text: string, top: Field[], isList: boolean): DataTree {
  const tree: DataTree = { nodes: [], more: 0 };
  const visit = (fields: Field[], parent: DataPath, inList: boolean): void => {
    for (const field of fields) {
      if (tree.nodes.length >= MAX_NODES) {
        tree.more++;
        continue;
      }
      const path = [...parent, inList ? Number(field.key) : field.key];
      const members =
        field.quoted || path.length >= MAX_DEPTH
          ? undefined
          : jsonMembers(text, field.start)?.fields;
      const value = members?.length ? undefined : valueOf(text, field);
      const isCut = (value?.length ?? 0) > MAX_VALUE_LENGTH;
      tree.nodes.push({
        path,
        value: value?.slice(0, MAX_VALUE_LENGTH),
        isString: field.quoted,
        isCut,
      });
      visit(members ?? [], path, text[field.start] === '[');
    }
  };
  visit(top, [], isList);
  return tree;
}

/** Lines are alike if they have the same words before the data, or else the same message or first key. */
function regexFor(prefix: string, written: string, json: string, fields: Field[]): string {
  const before = escapeRegex(prefix).replace(/\d+/g, '\\d+');
  const [open, close] = written.startsWith('[') ? ['\\[', '\\]'] : ['\\{', '\\}'];
  const message = fields.find(({ key, quoted }) => quoted && MESSAGE_KEYS.includes(key));
  const telling = message
    ? json.slice(message.start, message.end)
    : open === '\\{'
      ? fields[0]?.key
      : undefined;
  const needsMore = telling && written.includes(telling) && (message || !/\p{L}/u.test(prefix));
  const inside = needsMore ? `.*["']${escapeRegex(telling).replace(/\d+/g, '\\d+')}["'].*` : '.*';
  return `^(${before})(${open}${inside}${close})\\s*$`;
}

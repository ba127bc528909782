/** Gives a query's one result as jq would print it, or nothing where only jq can be sure. */
export type Shortcut = (data: unknown, json: string) => string | undefined;

type Path = (string | number)[];

const NAME = '[A-Za-z_]\\w*';
const QUOTED = '"[^"\\\\]*"';
const STEP = `\\.${NAME}|\\.${QUOTED}|\\[(?:\\d{1,9}|${QUOTED})\\]`;
const PATH = `(?=\\.)(?:${STEP})+`;
const MEMBER = ` *(${NAME}|${QUOTED})(?: *: *(${PATH}))? *`;

const IS_PATH = new RegExp(`^${PATH}$`);
const IS_OBJECT = new RegExp(`^\\{${MEMBER}(?:,${MEMBER})*\\}$`);

/** What JavaScript writes differently from jq: it moves numeric keys first, and escapes less. */
const WRITTEN_DIFFERENTLY = /"\d+":|\x7f|\\ud/;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|(-?\d[\d.eE+-]*)/g;

const unquote = (name: string): string => (name.startsWith('"') ? name.slice(1, -1) : name);

function parsePath(path: string): Path {
  return [...path.matchAll(new RegExp(STEP, 'g'))].map(([step]) => {
    const inner = step.startsWith('.') ? step.slice(1) : step.slice(1, -1);
    return /^\d/.test(inner) ? Number(inner) : unquote(inner);
  });
}

/** Gives nothing where jq would fail. */
function follow(data: unknown, path: Path): unknown {
  let value = data;
  for (const key of path) {
    if (value === null) return null;
    if (typeof value !== 'object' || Array.isArray(value) !== (typeof key === 'number'))
      return undefined;
    value = Object.hasOwn(value, key) ? Reflect.get(value, key) : null;
  }
  return value;
}

/** jq keeps a number as it was written, such as 1.50 or a 20-digit id; JavaScript does not. */
function numbersSurvive(json: string): boolean {
  for (const [, number] of json.matchAll(STRING_OR_NUMBER)) {
    if (number && (number.includes('e') || String(Number(number)) !== number)) return false;
  }
  return true;
}

function print(value: unknown, json: string): string | undefined {
  if (value === undefined) return undefined;
  const printed = JSON.stringify(value);
  if (WRITTEN_DIFFERENTLY.test(printed)) return undefined;
  const mayHaveNumbers = value !== null && (typeof value === 'number' || typeof value === 'object');
  return !mayHaveNumbers || numbersSurvive(json) ? printed : undefined;
}

/**
 * A call into jq takes over a millisecond. Most rules only pick fields, as `.a.b[0]` or
 * `{id, city: .address.city}` do, and JavaScript does that hundreds of times faster.
 */
export function shortcutFor(written: string): Shortcut | undefined {
  const query = written.trim();
  if (IS_PATH.test(query)) {
    const path = parsePath(query);
    return (data, json) => print(follow(data, path), json);
  }
  if (!IS_OBJECT.test(query)) return undefined;
  const members = [...query.matchAll(new RegExp(MEMBER, 'g'))].map(
    ([, key = '', path]) => [unquote(key), path ? parsePath(path) : [unquote(key)]] as const,
  );
  return (data, json) => {
    const entries = members.map(([key, path]) => [key, follow(data, path)] as const);
    if (entries.some(([, value]) => value === undefined)) return undefined;
    return print(Object.fromEntries(entries), json);
  };
}

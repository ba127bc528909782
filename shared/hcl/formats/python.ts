import { expand, lookUp } from '../access.ts';
import { fail } from '../diagnostic.ts';
import { checkTextLength, joinText, toNumber, toText, type Value } from '../values.ts';
import { basePrefix, formatNumber } from './numbers.ts';

const FIELD = /\{\{|\}\}|\{([^{}!:]*)(?:!([rs]))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[{}]/g;
const SPEC = /^(?:([^])?([<>^=]))?([-+ ])?(#)?(0)?(\d*)([,_])?(?:\.(\d+))?([sbodxXeEfFgG%])?$/u;

/** Python's `repr`. */
function represent(value: Value): string {
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (Array.isArray(value)) return `[${joinText(value.map(represent), ', ')}]`;
  if (value instanceof Map) {
    const items = [...value].map(([key, item]) => `${represent(key)}: ${represent(item)}`);
    return `{${joinText(items, ', ')}}`;
  }
  if (typeof value !== 'string') return toText(value);
  const quoted = JSON.stringify(value);
  if (value.includes("'") && !value.includes('"')) return quoted;
  return `'${quoted.slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
}

/** Python's `str`. */
export function toPythonText(value: Value): string {
  return typeof value === 'string' ? value : represent(value);
}

export function align(text: string, side: string, width: number, fill = ' '): string {
  const room = Math.max(0, width - [...text].length);
  checkTextLength(room * fill.length);
  const before = side === '<' ? 0 : side === '^' ? Math.floor(room / 2) : room;
  return fill.repeat(before) + text + fill.repeat(room - before);
}

function applySpec(value: Value, spec: string): string {
  const [valid, fill, side, sign = '-', alternate, zero, width, comma, precision, type] =
    SPEC.exec(spec) ?? [];
  if (valid === undefined)
    fail(`"${spec}" is not a format spec`, 'Write it like {:>8}, {:03d} or {:.2f}.');
  const digits = precision === undefined ? undefined : Number(precision);
  if (type === 's' || (!type && typeof value !== 'number')) {
    const text = [...toPythonText(value)].slice(0, digits).join('');
    return align(text, side ?? '<', Number(width), fill ?? zero);
  }

  const number =
    type === '%'
      ? formatNumber(toNumber(value) * 100, 'f', digits)
      : formatNumber(value, type ?? 'g', digits);
  let body = number.digits + (type === '%' ? '%' : '');
  if (comma) body = body.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, comma));
  const prefix =
    (number.isNegative ? '-' : sign.replace('-', '')) + (alternate ? basePrefix(type ?? '') : '');
  if (side === '=' || (zero && !side)) {
    return prefix + align(body, '>', Number(width) - prefix.length, fill ?? zero);
  }
  return align(prefix + body, side ?? '>', Number(width), fill ?? zero);
}

/** Python's `'{} {name:>8}'.format(…)`. */
export function formatFields(
  format: string,
  args: Value[],
  keywords: ReadonlyMap<string, Value>,
): string {
  let [next, length] = [0, 0];
  const valueOf = (field: string): Value => {
    const [name = '', ...path] = field.replaceAll(']', '').split(/[.[]/);
    const root = /^\d*$/.test(name) ? args[name ? Number(name) : next++] : keywords.get(name);
    if (root === undefined)
      fail(`There is no value for {${field}}`, 'Give format() one for each field.');
    return path.reduce<Value>((value, key) => expand(lookUp(value, key)), root);
  };
  const fill = (text: string): string =>
    text.replace(FIELD, (written, field?: string, conversion?: string, spec: string = '') => {
      if (written === '{{' || written === '}}') return written.charAt(0);
      if (field === undefined)
        fail(`This format has a lone ${written}`, 'Double it to keep it as text.');
      const value = valueOf(field);
      const converted = conversion ? (conversion === 'r' ? represent : toPythonText)(value) : value;
      const result = applySpec(converted, fill(spec));
      checkTextLength((length += result.length));
      return result;
    });
  return fill(format);
}

// This folder formats values as text, the way the languages that the config borrows from do. Start
// here, with Terraform's `format`; python.ts has Python's `str.format` and `str`. Both write
// numbers with numbers.ts, and graphemes.ts counts characters as Terraform does.

import { fail } from '../diagnostic.ts';
import { encodeJson } from '../json.ts';
import { checkTextLength, toBoolean, toText, type Value } from '../values.ts';
import { countGraphemes, graphemes } from './graphemes.ts';
import { basePrefix, formatNumber } from './numbers.ts';

const DIRECTIVE = /%([-+# 0]*)(?:\[(\d+)\])?(\d*)(?:\.(\d*))?(?:\[(\d+)\])?([^]?)/g;

const VERBS = 'Use %s, %d, %f, %v, %q, %t, %x, %o, %b, %e or %g, and %% for a percent sign.';

/** Go's format strings, as Terraform has them. */
export function sprintf(format: string, args: Value[]): string {
  let [next, used, length] = [0, 0, 0];
  const result = format.replace(DIRECTIVE, (directive, ...parts: (string | undefined)[]) => {
    const [flags = '', early, width, precision, late, verb = ''] = parts;
    if (verb === '%') return '%';
    if (!/[svqtbodixXeEfFgG]/.test(verb)) fail(`"${directive}" is not a format directive`, VERBS);
    const index = early ?? late;
    if (index !== undefined) next = Number(index) - 1;
    const value = args[next++];
    if (value === undefined)
      fail(`There is no value for "${directive}"`, 'Give one for each directive.');
    used = Math.max(used, next);

    checkTextLength(length + Number(width));
    const cut = precision === undefined ? undefined : Number(precision);
    const text = formatValue(value, verb === 'i' ? 'd' : verb, flags, Number(width), cut);
    checkTextLength((length += text.length));
    return text;
  });
  if (used < args.length) {
    fail(
      `The format uses ${used} of its ${args.length} values`,
      'Add a directive such as %s for each.',
    );
  }
  return result;
}

function formatValue(
  value: Value,
  verb: string,
  flags: string,
  width: number,
  precision?: number,
): string {
  const isNumber = !/[svqt]/.test(verb);
  let prefix = '';
  let body: string;
  if (isNumber) {
    const { isNegative, digits } = formatNumber(value, verb, precision);
    prefix = isNegative ? '-' : flags.includes('+') ? '+' : flags.includes(' ') ? ' ' : '';
    if (flags.includes('#')) prefix += verb === 'o' ? '0' : basePrefix(verb);
    body = digits;
  } else if (verb === 't') {
    body = String(toBoolean(value));
  } else if (verb === 'v') {
    body = flags.includes('#') || typeof value === 'object' ? encodeJson(value) : toText(value);
  } else {
    body = toText(value);
    if (precision !== undefined) body = graphemes(body).slice(0, precision).join('');
    if (verb === 'q') body = JSON.stringify(body);
  }

  const room = width === 0 ? 0 : Math.max(0, width - prefix.length - countGraphemes(body));
  if (flags.includes('-')) return prefix + body + ' '.repeat(room);
  return flags.includes('0') ? prefix + '0'.repeat(room) + body : ' '.repeat(room) + prefix + body;
}

import { fail, suggest } from '../../shared/hcl/diagnostic.ts';

/** The fields of the original Jaffle's `--log-format`, and two more of Python's. */
const FIELDS = [
  'asctime',
  'msecs',
  'created',
  'name',
  'levelname',
  'levelno',
  'message',
  'time_color',
  'time_color_end',
  'name_color',
  'name_color_end',
  'level_color',
  'level_color_end',
] as const;

export type FormatField = (typeof FIELDS)[number];

export interface Placeholder {
  field: FormatField;
  flags: string;
  width: number;
  precision?: number;
  type: string;
}

export type LogFormat = (string | Placeholder)[];

const MAX_WIDTH = 1000;

/** Reads Python's `%(name)14s` notation. */
export function parseLogFormat(format: string): LogFormat {
  return format.split(/(%%|%\(\w*\)[-0 +#]*\d*(?:\.\d+)?[sdif])/).map((part, index) => {
    if (index % 2 === 0 && part.includes('%')) {
      fail(`"${part}" has a stray %`, 'Write a field like %(name)14s, and a percent sign as %%.');
    }
    const [, name, flags = '', width, precision, type = 's'] =
      /^%\((\w*)\)([-0 +#]*)(\d*)\.?(\d+)?(.)$/.exec(part) ?? [];
    if (name === undefined) return part === '%%' ? '%' : part;
    const field =
      FIELDS.find((each) => each === name) ??
      fail(`There is no field "${name}"`, suggest(name, FIELDS));
    const bounded = (digits: string | undefined): number => Math.min(Number(digits), MAX_WIDTH);
    return {
      field,
      flags,
      width: bounded(width),
      precision: precision ? bounded(precision) : undefined,
      type,
    };
  });
}

export function fill(
  { flags, width, precision, type }: Placeholder,
  value: string | number,
): string {
  const isNumber = typeof value === 'number' && type !== 's';
  let text = String(value);
  if (!isNumber) text = precision === undefined ? text : text.slice(0, precision);
  else if (type === 'f') text = value.toFixed(Math.min(precision ?? 6, 100));
  else text = String(Math.trunc(value)).padStart(precision ?? 0, '0');
  if (flags.includes('-')) return text.padEnd(width);
  return text.padStart(width, isNumber && flags.includes('0') ? '0' : ' ');
}

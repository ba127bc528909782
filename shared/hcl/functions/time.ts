import { fail } from '../diagnostic.ts';
import { mismatch, toText } from '../values.ts';
import { define, text, type Parameter } from './definition.ts';

interface Time {
  /** The date and time as written, read as if in UTC. */
  local: Date;
  fraction: number;
  offsetMinutes: number;
}

const RFC_3339 = /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?(?:Z|([+-])([01]\d|2[0-3]):([0-5]\d))$/;

const time = (name: string): Parameter<Time> => ({
  name,
  convert(value) {
    const [, written = '', fraction = 0, sign = '+', hours = 0, minutes = 0] =
      RFC_3339.exec(toText(value)) ?? [];
    const local = new Date(`${written}Z`);
    // Date takes 30 February for a day in March.
    if (Number.isNaN(local.getTime()) || !local.toISOString().startsWith(written)) {
      mismatch('an RFC 3339 timestamp', value, 'Write it like "2026-01-31T09:30:00Z".');
    }
    const offsetMinutes = Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes));
    return { local, fraction: Number(fraction), offsetMinutes };
  },
});

const secondsOf = ({ local, offsetMinutes }: Time): number =>
  local.getTime() / 1000 - offsetMinutes * 60;

const UNITS: Record<string, number> = {
  ns: 1e-9,
  us: 1e-6,
  µs: 1e-6,
  ms: 1e-3,
  s: 1,
  m: 60,
  h: 3600,
};
const AMOUNT = /(\d+(?:\.\d*)?|\.\d+)(ns|us|µs|ms|s|m|h)/gy;

function secondsIn(duration: string): number {
  const amounts = duration.replace(/^[+-]/, '');
  if (amounts !== '0' && (!amounts || amounts.replace(AMOUNT, ''))) {
    mismatch(
      'a duration',
      duration,
      'Write it like "10m" or "-1h30m". The units are ns, us, ms, s, m and h.',
    );
  }
  let seconds = 0;
  for (const [, amount, unit = ''] of amounts.matchAll(AMOUNT))
    seconds += Number(amount) * (UNITS[unit] ?? 0);
  return duration.startsWith('-') ? -seconds : seconds;
}

const MONTHS =
  'January February March April May June July August September October November December'.split(
    ' ',
  );
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const pad = (number: number, width = 2): string => String(number).padStart(width, '0');

function fieldsOf({ local, offsetMinutes }: Time): Map<string, string | number | undefined> {
  const [year, month, hour] = [local.getUTCFullYear(), local.getUTCMonth(), local.getUTCHours()];
  const distance = Math.abs(offsetMinutes);
  const zone = `${offsetMinutes < 0 ? '-' : '+'}${pad(Math.floor(distance / 60))}:${pad(distance % 60)}`;
  const numbers = {
    M: month + 1,
    D: local.getUTCDate(),
    h: hour,
    H: hour % 12 || 12,
    m: local.getUTCMinutes(),
    s: local.getUTCSeconds(),
  };
  const fields = new Map<string, string | number | undefined>(
    Object.entries({
      ...numbers,
      YYYY: pad(year, 4),
      YY: pad(year % 100),
      MMMM: MONTHS[month],
      MMM: MONTHS[month]?.slice(0, 3),
      EEEE: DAYS[local.getUTCDay()],
      EEE: DAYS[local.getUTCDay()]?.slice(0, 3),
      AA: hour < 12 ? 'AM' : 'PM',
      aa: hour < 12 ? 'am' : 'pm',
      ZZZZZ: zone,
      ZZZZ: zone.replace(':', ''),
      ZZZ: distance === 0 ? 'UTC' : zone.replace(':', ''),
      Z: distance === 0 ? 'Z' : zone,
    }),
  );
  for (const [letter, number] of Object.entries(numbers)) fields.set(letter + letter, pad(number));
  return fields;
}

function formatDate(spec: string, moment: Time): string {
  const fields = fieldsOf(moment);
  return spec.replace(
    /''|'((?:[^']|'')*)('?)|([A-Za-z])\3*/g,
    (token, quoted?: string, closer?: string) => {
      if (token === "''") return "'";
      if (quoted !== undefined) {
        return closer
          ? quoted.replaceAll("''", "'")
          : fail('A quote in this format is never closed', "Write '' for the character.");
      }
      return String(
        fields.get(token) ??
          fail(
            `"${token}" is not part of a date format`,
            `Put plain letters in 'quotes', or choose from: ${[...fields.keys()].sort().join(' ')}.`,
          ),
      );
    },
  );
}

export const TIME_FUNCTIONS = [
  define(
    'formatdate',
    'Writes a timestamp in a format such as `"YYYY-MM-DD hh:mm"`.',
    [text('format'), time('timestamp')],
    formatDate,
  ),
  define(
    'timeadd',
    'Adds a duration such as `"1h30m"`.',
    [time('timestamp'), text('duration')],
    (start, duration) => {
      const local = new Date(
        start.local.getTime() + Math.floor(start.fraction + secondsIn(duration)) * 1000,
      );
      const year = local.getUTCFullYear();
      if (!(year >= 0 && year <= 9999)) fail('This is outside the years 0 to 9999', 'Add less.');
      return formatDate("YYYY-MM-DD'T'hh:mm:ssZ", { ...start, local });
    },
  ),
  define(
    'timecmp',
    '-1, 0 or 1, as the first is before, at or after the second.',
    [time('a'), time('b')],
    (a, b) => Math.sign(secondsOf(a) - secondsOf(b) || a.fraction - b.fraction),
  ),
];

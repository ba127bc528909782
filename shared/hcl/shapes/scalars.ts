import { fail, failWithSafeWords, suggest } from '../diagnostic.ts';
import { isNumeric, mismatch, toBoolean, toText, type Value } from '../values.ts';
import { LEVELS, levelAskedFor } from '../../log/level.ts';
import { Pattern } from '../../regex/pattern.ts';
import { attribute, strongest, type Shape } from './shape.ts';

export const text = attribute(toText);

export const boolean = attribute(toBoolean, 'bool');

function failOnChoice(what: string, name: string, choices: readonly string[]): never {
  failWithSafeWords(`There is no ${what} "${name}"`, suggest(name, choices), {
    title: `There is no such ${what}`,
    remedy: `Choose from: ${choices.join(', ')}.`,
  });
}

export function oneOf<const Choice extends string>(
  what: string,
  choices: readonly Choice[],
): Shape<Choice> {
  return attribute((value) => {
    const name = toText(value);
    const choice = choices.find((each) => each === name);
    return choice ?? failOnChoice(what, name, choices);
  });
}

export const level = attribute((value) => {
  const name = toText(value);
  return levelAskedFor(name) ?? failOnChoice('level', name, LEVELS);
});

function pattern(prepare: (written: string) => string): Shape<string> {
  return attribute((value, context) => {
    const source = prepare(toText(value));
    Pattern.check(context.regex, source);
    return source;
  });
}

const quotedPattern = pattern((written) => written);

/**
 * A pattern in a heredoc, without the final newline, which no log line has. An empty heredoc keeps
 * it, so as not to match everything.
 */
const heredocPattern = pattern((written) => written.replace(/(?<=.)\n$/, ''));

export const regex: Shape<string> = {
  schema: quotedPattern.schema,
  decode(layers, context) {
    const { range } = strongest(layers).value;
    const isHeredoc = range?.file.text.startsWith('<<', range.start);
    return (isHeredoc ? heredocPattern : quotedPattern).decode(layers, context);
  },
};

/** Text that the system will be given, which cannot hold a NUL. */
export function toSystemText(value: Value): string {
  const result = toText(value);
  if (result.includes('\0')) fail('This has a NUL character in it', 'Remove it.');
  return result;
}

export const systemText = attribute(toSystemText);

export const command = attribute((value): string | string[] => {
  const result = Array.isArray(value) ? value.map(toSystemText) : toSystemText(value);
  const program = typeof result === 'string' ? result : result[0];
  if (!program?.trim()) fail('This command is empty', 'Say what to run, such as "npm run dev".');
  return result;
}, 'dynamic');

/** A number with a unit, in the unit whose factor is 1. */
function quantity(
  what: string,
  units: Record<string, number>,
  example: string,
): (value: Value) => number {
  return (value) => {
    const [, amount, unit = ''] = /^(\d+(?:\.\d+)?|\.\d+) ?([a-z]*)$/i.exec(String(value)) ?? [];
    const factor = Object.hasOwn(units, unit.toLowerCase()) && units[unit.toLowerCase()];
    if (typeof value === 'object' || !amount || !factor) mismatch(what, value, `Write ${example}.`);
    return Number(amount) * factor;
  };
}

const toBytes = quantity(
  'a size',
  { '': 1, b: 1, kb: 2 ** 10, mb: 2 ** 20, gb: 2 ** 30, kib: 2 ** 10, mib: 2 ** 20, gib: 2 ** 30 },
  'it like "500MB" or "1GB"',
);

export const size = attribute(toBytes);

const toSeconds = quantity(
  'a duration',
  { '': 1, ms: 0.001, s: 1, m: 60, h: 3600 },
  'a number of seconds, or "500ms", "5s" or "2m"',
);

/** The longest duration. Timers cannot wait much longer than this. */
const MAX_SECONDS = 24 * 24 * 3600;

/** Converts a duration to seconds. */
export const toDuration = (value: Value): number => Math.min(toSeconds(value), MAX_SECONDS);

export const duration = attribute(toDuration);

export function toPort(value: Value): number {
  const port = isNumeric(value) ? Number(value) : 0;
  if (Number.isInteger(port) && port >= 1 && port <= 65535) return port;
  return mismatch('a port', value, 'Write a number from 1 to 65535.');
}

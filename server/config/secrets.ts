import type { Value } from '../../shared/hcl/values.ts';
import { escapeRegex } from '../../shared/regex/escape.ts';
import { REDACTED, type RuleSet } from '../../shared/rules/rule-set.ts';
import { spellingsOf } from '../feed/redactor.ts';

/** The strings and numbers in a value. To redact "true" would hide much, and protect nothing. */
export function secretsIn(value: Value): string[] {
  if (Array.isArray(value) || value instanceof Map) return [...value.values()].flatMap(secretsIn);
  return value === null || typeof value === 'boolean' ? [] : [String(value)];
}

/** A value of the same shape, with `mask` for each of its secrets. */
export function masked(value: Value, mask: string): Value {
  if (Array.isArray(value)) return value.map((item) => masked(item, mask));
  if (value instanceof Map)
    return new Map([...value].map(([key, item]) => [key, masked(item, mask)]));
  return secretsIn(value).length > 0 ? mask : value;
}

export function scrub(text: string, secrets: string[], mask = REDACTED): string {
  const spellings = secrets.flatMap(spellingsOf).sort((a, b) => b.length - a.length);
  return spellings.length > 0
    ? text.replace(new RegExp(spellings.map(escapeRegex).join('|'), 'g'), () => mask)
    : text;
}

/** Rules go to every reader. This catches a secret that came into one by another way than its variable. */
export function scrubRules(rules: RuleSet, secrets: string[]): RuleSet {
  if (secrets.length === 0) return rules;
  const inPattern = (pattern: string): string =>
    scrub(pattern, [...secrets, ...secrets.map(escapeRegex)], escapeRegex(REDACTED));
  return JSON.parse(JSON.stringify(rules), (key, value) => {
    if (key === 'suppress') return value.map(inPattern);
    if (typeof value !== 'string') return value;
    return key === 'from' ? inPattern(value) : key === 'value' ? scrub(value, secrets) : value;
  });
}

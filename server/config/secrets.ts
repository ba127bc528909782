import type { Diagnostic, SourceFile, SourceRange } from '../../shared/hcl/diagnostic.ts';
import { reveal } from '../../shared/hcl/sensitive.ts';
import { toText, type Value } from '../../shared/hcl/values.ts';
import { REDACTED } from '../../shared/redacted.ts';
import { escapeRegex } from '../../shared/regex/escape.ts';
import type { RuleSet } from '../../shared/rules/rule-set.ts';
import { spellingsOf } from '../feed/redactor.ts';

/** A secret's length, or its first letter, is sensitive too, but would match all over a log. */
const SHORTEST_DERIVED = 8;

/** Every line of the log is searched for each. */
const MAX_DERIVED = 200;

/** The strings and numbers in a value. To redact "true" would hide much, and protect nothing. */
function textsIn(value: Value): string[] {
  if (Array.isArray(value) || value instanceof Map) return [...value.values()].flatMap(textsIn);
  return value === null || typeof value === 'boolean' ? [] : [toText(value)];
}

/** What one load has found to be secret, and where it must not appear. */
export class Secrets {
  private readonly declared = new Set<string>();
  private readonly derived = new Set<string>();
  private readonly places: SourceRange[] = [];
  private readonly shown = new Map<unknown, unknown>();

  /** What to redact from the feed. */
  get texts(): string[] {
    const declared = [...this.declared].filter(Boolean);
    return [
      ...declared,
      ...[...this.derived].filter((text) => !declared.some((secret) => text.includes(secret))),
    ];
  }

  add(value: Value): void {
    for (const text of textsIn(reveal(value))) this.declared.add(text);
  }

  /** Such as a password's Base64, which a child may print as readily as the password. */
  addDerived(value: Value): void {
    if (this.derived.size >= MAX_DERIVED) return;
    const texts = textsIn(reveal(value)).filter(({ length }) => length >= SHORTEST_DERIVED);
    for (const text of texts.slice(0, MAX_DERIVED)) this.derived.add(text);
  }

  /** Notes what a decoded value is to be printed as. */
  showAs(decoded: unknown, shown: unknown): void {
    if (typeof decoded !== 'boolean') this.shown.set(decoded, shown);
  }

  /** Gives what to print for any part of an evaluated config. */
  concealer(): (value: unknown) => unknown {
    const { texts } = this;
    return (value) =>
      this.shown.get(value) ?? (typeof value === 'string' ? scrub(value, texts) : value);
  }

  /** Notes where a secret's value is written. */
  hideInErrors(...places: (SourceRange | undefined)[]): void {
    this.places.push(...places.filter((place) => place !== undefined));
  }

  /** Diagnostics that neither say a secret nor quote one in a source line. */
  censor(diagnostics: Diagnostic[]): Diagnostic[] {
    const { texts } = this;
    const stars = (text: string): string => text.replace(/[^\n]/g, '*');
    const censored = new Map<SourceFile, SourceFile>();
    const censorFile = (file: SourceFile): SourceFile => {
      let { text } = file;
      for (const { start, end } of this.places.filter((place) => place.file === file)) {
        text = text.slice(0, start) + stars(text.slice(start, end)) + text.slice(end);
      }
      return { ...file, text: scrub(text, texts, stars) };
    };
    return diagnostics.map(({ range, title, remedy, severity }) => {
      const file = range && (censored.get(range.file) ?? censorFile(range.file));
      if (file) censored.set(range.file, file);
      return {
        severity,
        title: scrub(title, texts),
        remedy: scrub(remedy, texts),
        range: file && { ...range, file },
      };
    });
  }
}

function scrub(
  text: string,
  secrets: string[],
  mask: (secret: string) => string = () => REDACTED,
): string {
  const spellings = secrets.flatMap(spellingsOf).sort((a, b) => b.length - a.length);
  return spellings.length > 0
    ? text.replace(new RegExp(spellings.map(escapeRegex).join('|'), 'g'), mask)
    : text;
}

/** Rules go to every reader. This catches a secret that came into one by another way than its variable. */
export function scrubRules(rules: RuleSet, secrets: string[]): RuleSet {
  if (secrets.length === 0) return rules;
  const inPattern = (pattern: string): string =>
    scrub(pattern, [...secrets, ...secrets.map(escapeRegex)], () => escapeRegex(REDACTED));
  return JSON.parse(JSON.stringify(rules), (key, value) => {
    if (key === 'suppress') return value.map(inPattern);
    if (typeof value !== 'string') return value;
    return key === 'from' ? inPattern(value) : key === 'value' ? scrub(value, secrets) : value;
  });
}

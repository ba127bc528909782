// This folder finds a config's secrets and keeps them out of what is shown. Start with `Secrets`,
// here, which collects the sensitive values of one load and masks them in errors with
// `mask-text.ts`. `likely-secrets.ts` collects the undeclared ones from environment variables, so
// that they can be hidden from viewers.

import {
  failOnLimit,
  type Diagnostic,
  type SourceFile,
  type SourceRange,
} from '../../../shared/hcl/diagnostic.ts';
import { maskDiagnostic, withoutMarks } from '../../../shared/hcl/sensitive.ts';
import { toText, type Value } from '../../../shared/hcl/values.ts';
import { MAX_SECRETS } from '../../../shared/limits.ts';
import { REDACTED } from '../../../shared/log/redacted.ts';
import { escapeRegex } from '../../../shared/regex/escape.ts';
import type { RuleSet } from '../../../shared/rules/rule-set.ts';
import { SHORTEST_SOUGHT, textMasker } from './mask-text.ts';

/**
 * The shortest value derived from a secret that is redacted. A secret's length or first letter is
 * sensitive too, but would match all over a log.
 */
const SHORTEST_DERIVED = 8;

/** The limit on derived secrets, since every line of the log is searched for each. */
const MAX_DERIVED = 200;

/** The strings and numbers in a value. To redact "true" would hide much, and protect nothing. */
function textsIn(value: Value): string[] {
  if (Array.isArray(value) || value instanceof Map) return [...value.values()].flatMap(textsIn);
  return value === null || typeof value === 'boolean' ? [] : [toText(value)];
}

export const isPrivateKey = (text: string): boolean => text.includes('PRIVATE KEY-----');

/** What one load has found to be secret, and where it must not appear. */
export class Secrets {
  /** The expressions that gave an attribute a sensitive value. */
  readonly uses = new Set<SourceRange | undefined>();
  private readonly declared = new Set<string>();
  private readonly derived = new Set<string>();
  private readonly finders: (() => (SourceRange | undefined)[])[] = [];

  /** What to redact from the feed. */
  get texts(): string[] {
    const declared = [...this.declared].filter(Boolean);
    return [
      ...declared,
      ...[...this.derived].filter((text) => !declared.some((secret) => text.includes(secret))),
    ];
  }

  add(value: Value): void {
    const texts = textsIn(withoutMarks(value)).filter((text) => !this.declared.has(text));
    if (this.declared.size + texts.length > MAX_SECRETS) {
      failOnLimit(
        `There are more than ${MAX_SECRETS} sensitive strings and numbers`,
        'Mark only the parts that are secret, with sensitive().',
      );
    }
    for (const text of texts) this.declared.add(text);
  }

  /**
   * Notes a value computed from a secret, such as a password's Base64, which a child may print as
   * readily as the password.
   */
  addDerived(value: Value): void {
    if (this.derived.size >= MAX_DERIVED) return;
    const texts = textsIn(withoutMarks(value)).filter(({ length }) => length >= SHORTEST_DERIVED);
    for (const text of texts.slice(0, MAX_DERIVED)) this.derived.add(text);
  }

  /** Takes out of a text the secrets that came into it by another way than their variables. */
  scrubber(): (text: string) => string {
    return textMasker(this.texts.filter(({ length }) => length >= SHORTEST_SOUGHT));
  }

  /** `find` gives the places where secrets are written. It is asked only if there is an error. */
  hideInErrors(find: () => (SourceRange | undefined)[]): void {
    this.finders.push(find);
  }

  /** Diagnostics that neither say a secret nor quote one in a source line. */
  maskDiagnostics(diagnostics: Diagnostic[]): Diagnostic[] {
    if (diagnostics.length === 0) return [];
    const places = this.finders.flatMap((find) => find());
    const scrub = this.scrubber();
    const starOut = textMasker(this.texts, stars, { sparesWords: true });
    const maskedFiles = new Map<SourceFile, SourceFile>();
    const maskFile = (file: SourceFile): SourceFile => {
      let { text } = file;
      for (const place of places) {
        if (place?.file !== file) continue;
        const { start, end } = place;
        text = text.slice(0, start) + stars(text.slice(start, end)) + text.slice(end);
      }
      return { ...file, text: starOut(text) };
    };
    return diagnostics.map((diagnostic) => {
      const { range, severity } = diagnostic;
      const isAboutSecret =
        range &&
        (this.uses.has(range) ||
          (diagnostic.safeWords && places.some((place) => isWithin(range, place))));
      const { title, remedy } = isAboutSecret ? maskDiagnostic(diagnostic) : diagnostic;
      const file = range && (maskedFiles.get(range.file) ?? maskFile(range.file));
      if (file) maskedFiles.set(range.file, file);
      return {
        severity,
        title: scrub(title),
        remedy: scrub(remedy),
        range: file && { ...range, file },
      };
    });
  }
}

const isWithin = ({ file, start }: SourceRange, place: SourceRange | undefined): boolean =>
  place?.file === file && place.start <= start && start < place.end;

const stars = (text: string): string => text.replace(/[^\n]/g, '*');

/**
 * Masks secrets in the rules, which go to every reader. This catches a secret that came into a rule
 * by another way than its variable.
 */
export function scrubRules(rules: RuleSet, secrets: string[]): RuleSet {
  if (secrets.length === 0) return rules;
  const inPattern = textMasker([...secrets, ...secrets.map(escapeRegex)], () =>
    escapeRegex(REDACTED),
  );
  const inText = textMasker(secrets);
  return JSON.parse(JSON.stringify(rules), (key, value) => {
    if (key === 'suppress') return value.map(inPattern);
    if (['suppressQuery', 'suppressRequest', 'fields'].includes(key)) return value.map(inText);
    if (typeof value !== 'string') return value;
    if (['from', 'format', 'firstLine'].includes(key)) return inPattern(value);
    return key === 'value' || key === 'query' ? inText(value) : value;
  });
}

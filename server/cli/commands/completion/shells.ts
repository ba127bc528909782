// Each shell's script, and how that script wants its answers written.
import type { Offer } from './candidate.ts';
import bashScript from './script.bash?raw';
import fishScript from './script.fish?raw';
import zshScript from './script.zsh?raw';
import { splitWords } from './words.ts';

interface Shell {
  script: string;
  /**
   * Writes an offer as the script reads it. `line` ends at the cursor, and `replaced`, which only
   * bash gives, is the end of it that an answer replaces.
   */
  format(offer: Offer, line: string, replaced: string): string[];
}

/** bash inserts an answer as it is, and replaces only what follows the last `=`, `:` or open quote. */
function formatForBash({ lead, candidates }: Offer, line: string, replaced: string): string[] {
  const { words, quote } = splitWords(line.slice(0, line.length - replaced.length));
  const kept = words.at(-1) ?? '';
  // The lead stays as it was typed, so that a `~` or a `$HOME` in it keeps its meaning.
  const typedLead = replaced.slice(0, lead.length > kept.length ? endOfLead(replaced, lead) : 0);
  const from = Math.max(kept.length, lead.length);
  const quoteAfterLead = splitWords(`${quote ?? ''}${typedLead}`).quote;
  return candidates.map(({ value, isPartial }) => {
    const rest = quoteForBash((lead + value).slice(from), quoteAfterLead);
    // bash closes a quote by itself, and a space would land inside it.
    return `${typedLead}${rest}${isPartial || quoteAfterLead ? '' : ' '}`;
  });
}

/**
 * Where the lead ends in the typed text: after the last separator of the kind that the lead ends
 * in.
 */
function endOfLead(typed: string, lead: string): number {
  return typed.lastIndexOf(lead.slice(-1)) + 1;
}

function quoteForBash(text: string, quote: string | undefined): string {
  if (quote === "'") return text.replaceAll("'", "'\\''");
  if (quote === '"') return text.replace(/["$`\\]/g, '\\$&').replaceAll('!', `"'!'"`);
  return text.replace(/[^\w@%+=:,./\-\P{ASCII}]/gu, '\\$&');
}

function formatForZsh({ lead, candidates }: Offer): string[] {
  const separator = lead.slice(-1);
  const escape = (text: string): string => text.replace(/[:\\]/g, '\\$&');
  return [
    lead && `${lead.split(separator).length - 1} ${separator}`,
    ...candidates.map(
      ({ value, description, isPartial }) =>
        `${isPartial ? 'partial' : 'whole'} ${escape(value)}${description ? `:${description}` : ''}`,
    ),
  ];
}

/** fish quotes by itself, and knows that no space follows a `/` or a `=`. */
function formatForFish({ lead, candidates }: Offer): string[] {
  return candidates.map(({ value, description = '' }) => `${lead}${value}\t${description}`);
}

export const SHELLS = new Map<string, Shell>([
  ['bash', { script: bashScript, format: formatForBash }],
  ['zsh', { script: zshScript, format: formatForZsh }],
  ['fish', { script: fishScript, format: formatForFish }],
]);

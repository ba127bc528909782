import * as z from 'zod/mini';
import { WrittenFilter } from '../../shared/filters/written-filter.ts';
import type { RuleChoices } from '../../shared/view/settings.ts';
import { readStored, store } from './storage.ts';

/**
 * The version of the stored format. Version 1 lacks `suppressQuery`, `suppressRequest` and `pick`,
 * and is read as it is.
 */
const VERSION = 2;

export const NO_CHOICES: RuleChoices = { personal: [], switches: [], off: [] };

const Stored = z.object({
  version: z.number(),
  personal: z.catch(z.array(z.unknown()), [undefined]),
  switches: z.catch(z.array(z.tuple([z.string(), z.boolean()])), []),
  off: z.catch(z.array(z.string()), []),
});

export interface StoredChoices {
  choices: RuleChoices;
  problem?: string;
  /** Whether the stored text must not be overwritten. */
  isProtected?: boolean;
}

function parse(text: string): z.infer<typeof Stored> | undefined {
  try {
    return Stored.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** Reads as much of the stored choices as it can. Damaged text is set aside, and never lost. */
export function readChoices(key: string): StoredChoices {
  const text = readStored(key);
  if (text === undefined) return { choices: NO_CHOICES };
  const stored = parse(text);
  if (stored && stored.version > VERSION) {
    const problem =
      'They were stored by a newer Jaffle, and are left untouched. Changes here last only as long as this page.';
    return { choices: NO_CHOICES, problem, isProtected: true };
  }
  const personal =
    stored?.personal.flatMap((each) => WrittenFilter.safeParse(each).data ?? []) ?? [];
  const choices = { personal, switches: stored?.switches ?? [], off: stored?.off ?? [] };
  if (personal.length === stored?.personal.length) return { choices };

  const aside = `${key}.damaged-${Date.now()}`;
  const isSetAside = store(aside, text) && writeChoices(key, choices);
  const where = isSetAside
    ? `The stored text is kept in this browser's storage as jaffle.${aside}.`
    : 'The stored text is left untouched.';
  return {
    choices,
    problem: `What is stored is damaged; ${personal.length} could be read. ${where}`,
    isProtected: !isSetAside,
  };
}

export function writeChoices(key: string, choices: RuleChoices): boolean {
  return store(key, JSON.stringify({ version: VERSION, ...choices }));
}

// This folder handles personal filters, which a reader makes in the page and the browser stores.
// Start here, with the form in which they are stored. compile.ts turns one into rules, and
// recipes.ts makes one from a click. hcl.ts and import.ts convert them to and from HCL, and
// dependencies.ts says which others must move into the config along with one.

import * as z from 'zod/mini';
import { LEVELS } from '../log/level.ts';

/** A filter as a person writes it: `to` is the text of a template. Browsers store this form. */
export const WrittenFilter = z.object({
  name: z.string(),
  enabled: z.boolean(),
  sources: z.optional(z.array(z.string())),
  level: z.optional(z.enum(LEVELS)),
  suppress: z.array(z.string()),
  suppressQuery: z.optional(z.array(z.string())),
  suppressRequest: z.optional(z.array(z.string())),
  pick: z.optional(
    z.array(z.object({ query: z.optional(z.string()), fields: z.array(z.string()) })),
  ),
  replace: z.array(z.object({ from: z.string(), to: z.string() })),
});

export type WrittenFilter = z.infer<typeof WrittenFilter>;

/** Why each part of a filter cannot be used, in the same places as the parts. */
export interface FilterErrors {
  suppress: (string | undefined)[];
  suppressQuery: (string | undefined)[];
  suppressRequest: (string | undefined)[];
  pick: (string | undefined)[];
  replace: { from?: string; to?: string }[];
}

export function firstError(errors: FilterErrors): string | undefined {
  const { suppress, suppressQuery, suppressRequest, pick, replace } = errors;
  const ofRewrites = replace.flatMap(({ from, to }) => [from, to]);
  return [...suppress, ...suppressQuery, ...suppressRequest, ...pick, ...ofRewrites].find(Boolean);
}

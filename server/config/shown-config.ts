import { Named } from '../../shared/hcl/shapes/collections.ts';
import { Data } from '../../shared/hcl/shapes/data.ts';
import { withMask } from '../../shared/hcl/shapes/masks.ts';
import { Located } from '../../shared/hcl/shapes/shape.ts';
import { mapElements, Sensitive, type Value } from '../../shared/hcl/values.ts';
import { REDACTED } from '../../shared/log/redacted.ts';
import { Template } from '../../shared/rules/blocks.ts';
import type { Config } from './flatten.ts';
import { isPrivateKey, type Secrets } from './secrets/secrets.ts';

/** A copy of a config that anyone may see. */
export function shownConfig(config: Config, secrets: Secrets): object {
  const scrub = secrets.scrubber();
  const showText = (text: string): string => (isPrivateKey(text) ? REDACTED : scrub(text));

  const showValue = (value: Value): Value => {
    if (value instanceof Sensitive) return showText(value.shown);
    return typeof value === 'string' ? showText(value) : mapElements(value, showValue);
  };
  const showEntries = (entries: [string, unknown][]): [string, unknown][] =>
    entries.map(([key, item]) => [key, show(item)]);
  const showBlock = (block: object): object =>
    Object.fromEntries(showEntries(Object.entries(block)));

  const show = (decoded: unknown): unknown => {
    const part = typeof decoded === 'object' && decoded !== null ? withMask(decoded) : decoded;
    if (typeof part === 'string') return showText(part);
    if (typeof part !== 'object' || part === null) return part;
    if (part instanceof Located) return show(part.value);
    if (part instanceof Data) return new Data(showValue(part.value));
    if (part instanceof Template) return scrub(part.toJSON()) === part.toJSON() ? part : REDACTED;
    if (part instanceof Named) return new Named(showEntries([...part]));
    return Array.isArray(part) ? part.map(show) : showBlock(part);
  };
  return showBlock(config);
}

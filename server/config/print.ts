import { printKey, printQuoted, printString } from '../../shared/hcl/printer.ts';
import { asWritten } from '../../shared/rules/template.ts';
import { Template } from '../../shared/rules/blocks.ts';
import { Named } from '../../shared/hcl/shapes/collections.ts';
import { Located } from '../../shared/hcl/shapes/shape.ts';

const INDENT = '  ';

/** An evaluated config as HCL, which loads again to the same thing. */
export function printConfig(config: object): string {
  const blocks = entriesOf(config).flatMap(([type, value]) =>
    value instanceof Named
      ? entriesOf(value).map(
          ([name, body]) => `${type} ${printString(name)} ${printValue(body, '')}`,
        )
      : `${type} ${printValue(value, '')}`,
  );
  return blocks.join('\n\n');
}

function entriesOf(value: object): [string, unknown][] {
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return entries.filter(([, item]) => item !== undefined);
}

function printValue(value: unknown, indent: string): string {
  if (value instanceof Located) return printValue(value.value, indent);
  if (value instanceof Template) return printQuoted(asWritten(value.expression));
  if (typeof value === 'string') return printString(value);
  if (typeof value !== 'object' || value === null) return String(value);

  const inner = indent + INDENT;
  if (Array.isArray(value)) {
    const items = value.map((item) => printValue(item, inner));
    const isShort = items.every((item) => !item.includes('\n')) && items.join().length < 60;
    return isShort
      ? `[${items.join(', ')}]`
      : `[\n${items.map((item) => `${inner}${item},\n`).join('')}${indent}]`;
  }
  const lines = entriesOf(value).map(
    ([key, item]) => `${inner}${printKey(key)} = ${printValue(item, inner)}\n`,
  );
  return lines.length > 0 ? `{\n${lines.join('')}${indent}}` : '{}';
}

import { printKey, printQuoted, printString } from '../../shared/hcl/printer.ts';
import { Named } from '../../shared/hcl/shapes/collections.ts';
import { Data } from '../../shared/hcl/shapes/data.ts';
import { Sensitive, toText } from '../../shared/hcl/values.ts';
import { Template } from '../../shared/rules/blocks.ts';
import { asWritten } from '../../shared/rules/template.ts';

const INDENT = '  ';

/** An evaluated config as HCL, which loads again to the same thing. */
export function printConfig(config: object): string {
  const blocks = entriesOf(config).flatMap(([type, value]) =>
    value instanceof Named
      ? entriesOf(value).map(([name, body]) => printBlock(type, body, name))
      : printBlock(type, value),
  );
  return blocks.join('\n\n');
}

function printBlock(type: string, body: unknown, name?: string): string {
  // An attribute has no body. Nor has a block that is masked as a whole, which takes the form of one.
  if (typeof body !== 'object' || Array.isArray(body))
    return `${type} = ${printValue(name === undefined ? body : new Map([[name, body]]))}`;
  return `${type}${name === undefined ? '' : ` ${printString(name)}`} ${printValue(body)}`;
}

function entriesOf(value: object): [string, unknown][] {
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return entries.filter(([, item]) => item !== undefined);
}

/** A value, or any part of a config, as HCL. */
export function printValue(value: unknown, indent = ''): string {
  if (value instanceof Data) return printValue(value.value, indent);
  if (value instanceof Sensitive) return printString(value.shown);
  if (value instanceof Template) return printQuoted(asWritten(value.expression));
  if (typeof value === 'string') return printString(value);
  // Digits alone would be refused as more than a number holds exactly.
  if (typeof value === 'number')
    return Math.abs(value) > Number.MAX_SAFE_INTEGER ? value.toExponential() : toText(value);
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

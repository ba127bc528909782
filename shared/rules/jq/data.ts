import { parseDocument } from 'yaml';
import { fail } from '../../hcl/diagnostic.ts';
import { describeValue } from '../../hcl/values.ts';
import { pythonToJson } from './python-literal.ts';

export interface Data {
  json: string;
  value: unknown;
}

/** Reads text that is JSON, a Python value, or YAML in flow style. */
export function readData(text: string): Data {
  return (
    fromJson(text) ??
    fromJson(pythonToJson(text)) ??
    fromJson(yamlToJson(text)) ??
    fail(
      `${describeValue(text)} is not JSON, a Python dict or YAML flow style`,
      'Make the group capture the data and nothing else.',
    )
  );
}

function fromJson(json: string | undefined): Data | undefined {
  try {
    return json === undefined ? undefined : { json, value: JSON.parse(json) };
  } catch {
    return undefined;
  }
}

function yamlToJson(text: string): string | undefined {
  // Nearly any text is valid YAML; only brackets show that it was meant as data.
  if (!/^\s*[{[]/.test(text)) return undefined;
  const document = parseDocument(text, { intAsBigInt: true, uniqueKeys: false });
  if (document.errors.length > 0) return undefined;
  return stringify(document.toJS({ mapAsMap: true }));
}

function stringify(value: unknown): string {
  if (typeof value === 'bigint') return String(value);
  if (Array.isArray(value)) return `[${value.map(stringify).join(',')}]`;
  if (!(value instanceof Map)) return JSON.stringify(value ?? null);
  const members = [...value].map(
    ([key, item]) => `${JSON.stringify(String(key))}:${stringify(item)}`,
  );
  return `{${members.join(',')}}`;
}

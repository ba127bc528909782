import { gunzipSync, gzipSync } from 'node:zlib';
import { messageOf } from '../../../shared/wording/errors.ts';
import type { TimeLimit } from '../../../shared/hcl/budget.ts';
import { fail, suggest } from '../../../shared/hcl/diagnostic.ts';
import {
  anyValue,
  define,
  text,
  type FunctionDefinition,
  type Parameter,
} from '../../../shared/hcl/functions/definition.ts';
import { fromBase64, fromUtf8 } from '../../../shared/hcl/functions/encoding.ts';
import { fromJson } from '../../../shared/hcl/json.ts';
import { checkCount, toText, type Value } from '../../../shared/hcl/values.ts';
import { MAX_ELEMENTS, MAX_TEXT_LENGTH } from '../../../shared/limits.ts';
import { lazyModule } from './lazy-module.ts';

type Yaml = typeof import('yaml');
type Csv = typeof import('csv-parse/sync');

const yaml = lazyModule<Yaml>('yaml');
const csv = lazyModule<Csv>('csv-parse/sync');

const string = text('string');

function reading<T>(format: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    const [cause = ''] = messageOf(error).split('\n');
    fail(
      `This is not valid ${format}: ${cause.replace(/:$/, '')}`,
      'Check the text that is decoded.',
    );
  }
}

function decodeCsv({ parse }: Csv, source: string): Value {
  checkCount(source.split('\n', MAX_ELEMENTS + 1).length);
  const [names, ...rows] = reading('CSV', () =>
    parse(source, { skip_empty_lines: true, bom: true }),
  );
  if (!names) fail('This CSV is empty', 'Its first line names the columns.');
  if (new Set(names).size < names.length)
    fail('Two columns have one name', 'Rename one in the first line.');
  return rows.map((row) => new Map(names.map((name, index) => [name, row[index] ?? ''])));
}

function decodeYaml({ parse }: Yaml, source: string): Value {
  const options = { mapAsMap: true, merge: true, intAsBigInt: true, logLevel: 'error' } as const;
  return fromJson(reading('YAML', () => parse(source, options)));
}

function encodeYaml({ Document, visit }: Yaml, value: Value): string {
  const document = new Document(value, { aliasDuplicateObjects: false, sortMapEntries: true });
  visit(document, {
    Scalar(place, node) {
      if (typeof node.value !== 'string') return;
      node.type = place !== 'key' && node.value.includes('\n') ? 'BLOCK_LITERAL' : 'QUOTE_DOUBLE';
    },
  });
  return document.toString({ indentSeq: false, lineWidth: 0 });
}

interface Codec {
  encode(value: string): Buffer;
  decode(bytes: Uint8Array): string;
}

function codecFor(name: string): Codec {
  const label = name.toLowerCase();
  let decoder: InstanceType<typeof TextDecoder>;
  try {
    decoder = new TextDecoder(label, { fatal: true });
  } catch {
    fail(
      `There is no encoding "${name}"`,
      suggest(name, ['UTF-8', 'UTF-16LE', 'UTF-16BE', 'ISO-8859-1', 'windows-1252']),
    );
  }
  return {
    decode: (bytes) => reading(name, () => decoder.decode(bytes)),
    encode(value) {
      if (decoder.encoding === 'utf-8') return Buffer.from(value);
      if (decoder.encoding === 'utf-16le') return Buffer.from(value, 'utf16le');
      if (decoder.encoding === 'utf-16be') return Buffer.from(value, 'utf16le').swap16();
      // Node only decodes the others, so the table of their single bytes is read off the decoder.
      const lenient = new TextDecoder(label);
      const bytes = new Map(
        Array.from({ length: 256 }, (_, byte) => [lenient.decode(Uint8Array.of(byte)), byte]),
      );
      return Buffer.from(
        Array.from(
          value,
          (character) =>
            bytes.get(character) ??
            fail(`"${character}" is not a single byte in ${name}`, 'Use UTF-8 or UTF-16LE.'),
        ),
      );
    },
  };
}

const encoding: Parameter<Codec> = {
  name: 'encoding',
  convert: (value) => codecFor(toText(value)),
};

export function formatFunctions(timeLimit: TimeLimit): FunctionDefinition[] {
  /** Converts with a package, which is loaded first because that must not be interrupted. */
  const using = <Package, Input>(
    load: () => Package,
    convert: (loaded: Package, input: Input) => Value,
  ): ((input: Input) => Value) => {
    // A loop often decodes the same large file in each round.
    const known = new Map<string, Value>();
    return (input) => {
      const loaded = load();
      const work = (): Value => timeLimit.interruptibly(() => convert(loaded, input));
      if (typeof input !== 'string') return work();
      const value = known.get(input) ?? work();
      known.set(input, value);
      return value;
    };
  };
  return [
    define('base64gunzip', 'Undoes `base64gzip`.', [string], (value) => {
      const packed = fromBase64(value);
      return fromUtf8(
        reading('gzip', () => gunzipSync(packed, { maxOutputLength: MAX_TEXT_LENGTH })),
        value,
      );
    }),
    define('base64gzip', 'Compresses text, and encodes that as Base64.', [string], (value) =>
      gzipSync(value).toString('base64'),
    ),
    define(
      'csvdecode',
      "A map for each row, by the first row's names.",
      [string],
      using(csv, decodeCsv),
    ),
    define(
      'textdecodebase64',
      'Decodes Base64 whose bytes are in an encoding such as `"UTF-16LE"`.',
      [string, encoding],
      (value, codec) => codec.decode(fromBase64(value)),
    ),
    define(
      'textencodebase64',
      'Encodes text in UTF-8, UTF-16 or a single-byte encoding, then as Base64.',
      [string, encoding],
      (value, codec) => codec.encode(value).toString('base64'),
    ),
    define('yamldecode', 'Reads YAML.', [string], using(yaml, decodeYaml)),
    define(
      'yamlencode',
      'Writes YAML, with sorted and quoted keys.',
      [anyValue('value')],
      using(yaml, encodeYaml),
    ),
  ].map((each) => ({ ...each, cost: 4 }));
}

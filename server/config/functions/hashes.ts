import { constants, createHash, privateDecrypt, randomUUID } from 'node:crypto';
import { messageOf } from '../../../shared/wording/errors.ts';
import type { TimeLimit } from '../../../shared/hcl/budget.ts';
import { fail, failOnLimit } from '../../../shared/hcl/diagnostic.ts';
import {
  define,
  integer,
  optional,
  text,
  type FunctionDefinition,
} from '../../../shared/hcl/functions/definition.ts';
import { fromBase64, fromUtf8 } from '../../../shared/hcl/functions/encoding.ts';
import { mismatch } from '../../../shared/hcl/values.ts';
import type { Disk } from './files.ts';
import { lazyModule } from './lazy-module.ts';

const bcrypt = lazyModule<typeof import('bcryptjs')>('bcryptjs');

/**
 * The highest cost allowed, which takes about a third of a second. Each step up doubles the time.
 */
const MAX_BCRYPT_COST = 12;

const DIGESTS = [
  ['md5', 'hex'],
  ['sha1', 'hex'],
  ['sha256', 'hex'],
  ['sha512', 'hex'],
  ['sha256', 'base64'],
  ['sha512', 'base64'],
] as const;

/** RFC 4122's namespaces differ in one digit. */
const NAMESPACES = new Map(
  Object.entries({ dns: 0, url: 1, oid: 2, x500: 4 }).map(([name, digit]) => [
    name,
    `6ba7b81${digit}-9dad-11d1-80b4-00c04fd430c8`,
  ]),
);

function uuidFromName(namespace: string, name: string): string {
  const digits = (NAMESPACES.get(namespace) ?? namespace).replace(/^urn:uuid:|[{}-]/g, '');
  if (!/^[\da-f]{32}$/i.test(digits))
    mismatch('a namespace', namespace, 'Give dns, url, oid, x500 or a UUID.');
  const bytes = createHash('sha1').update(digits, 'hex').update(name).digest();
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x50, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}

/**
 * Decrypts RSA and strips the PKCS #1 v1.5 padding by hand. Node refuses to, because of a timing
 * attack that needs a server with clients.
 */
function decrypt(ciphertext: string, key: string): string {
  const refuse = (cause: string): never =>
    fail(`This cannot be decrypted: ${cause}`, 'Give Base64, and the PEM text of its private key.');
  const encrypted = fromBase64(ciphertext);
  let padded: Buffer;
  try {
    padded = privateDecrypt({ key, padding: constants.RSA_NO_PADDING }, encrypted);
  } catch (error) {
    return refuse(messageOf(error));
  }
  const end = padded.indexOf(0, 2);
  if (padded.readUInt16BE() !== 2 || end < 10) refuse('it is for another key');
  return fromUtf8(padded.subarray(end + 1), ciphertext);
}

export function hashFunctions({ path, files }: Disk, timeLimit: TimeLimit): FunctionDefinition[] {
  const string = text('string');
  return [
    ...DIGESTS.flatMap(([algorithm, encoding]) => {
      const name = encoding === 'hex' ? algorithm : `base64${algorithm}`;
      const what = `${algorithm.toUpperCase()} hash, in ${encoding === 'hex' ? 'hex' : 'Base64'}.`;
      const digest = (data: string | Buffer): string =>
        createHash(algorithm).update(data).digest(encoding);
      return [
        define(name, `A string's ${what}`, [string], digest),
        define(`file${name}`, `A file's ${what}`, [path], (absolute) =>
          digest(files.bytes(absolute)),
        ),
      ];
    }),
    define(
      'bcrypt',
      'A salted password hash, different at each reload.',
      [string, optional(integer('cost'), 10)],
      (value, cost) => {
        if (cost > MAX_BCRYPT_COST)
          failOnLimit('This cost takes too long', `Give ${MAX_BCRYPT_COST} at most.`);
        const { hashSync } = bcrypt();
        return timeLimit.interruptibly(() => hashSync(value, cost < 4 ? 10 : cost));
      },
    ),
    define(
      'rsadecrypt',
      'Decrypts Base64 with an RSA key in PEM.',
      [text('ciphertext'), text('private_key')],
      decrypt,
    ),
    define('uuid', 'A random UUID, different at each reload.', [], () => randomUUID()),
    define(
      'uuidv5',
      'The UUID of a name in a namespace.',
      [text('namespace'), text('name')],
      uuidFromName,
    ),
  ];
}

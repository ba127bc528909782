import { fail } from '../../../shared/hcl/diagnostic.ts';
import {
  define,
  integer,
  rest,
  text,
  type Parameter,
} from '../../../shared/hcl/functions/definition.ts';
import { mismatch, toText } from '../../../shared/hcl/values.ts';
import { lazyModule } from './lazy-module.ts';

const addresses = lazyModule<typeof import('ipaddr.js')>('ipaddr.js');

interface Network {
  start: bigint;
  length: number;
  /** 32 or 128. */
  bits: number;
}

const sizeOf = ({ bits, length }: Pick<Network, 'bits' | 'length'>): bigint =>
  1n << BigInt(bits - length);

/** Parses a CIDR range. With `orAddress`, a plain address is accepted as a range of just itself. */
function parseNetwork(written: string, orAddress = false): Network {
  const [host = '', suffix, extra] = written.split('/');
  // A leading zero is not octal here, and there are always four parts.
  const plain = host.includes(':')
    ? host
    : /^\d+(?:\.\d+){3}$/.test(host) && host.replace(/\b0+\B/g, '');
  const bytes = plain && addresses().isValid(plain) ? addresses().parse(plain).toByteArray() : [];
  const bits = bytes.length * 8;
  const length = suffix === undefined && orAddress ? bits : Number(/^\d+$/.exec(suffix ?? '')?.[0]);
  if (bits === 0 || extra !== undefined || !(length <= bits)) {
    mismatch('an address range', written, 'Write it like "10.0.0.0/16" or "fd00::/64".');
  }
  const address = bytes.reduce((total, byte) => (total << 8n) | BigInt(byte), 0n);
  return { start: address - (address % sizeOf({ bits, length })), length, bits };
}

function formatAddress(address: bigint, bits: number): string {
  const bytes = Buffer.from(address.toString(16).padStart(bits / 4, '0'), 'hex');
  return addresses()
    .fromByteArray([...bytes])
    .toString();
}

function extend({ bits, length }: Network, more: number): { bits: number; length: number } {
  if (more >= 0 && length + more <= bits) return { bits, length: length + more };
  fail(`A /${length} cannot be extended by ${more} bits`, `Give from 0 to ${bits - length}.`);
}

const prefix: Parameter<Network> = {
  name: 'prefix',
  convert: (value) => parseNetwork(toText(value)),
};

export const NETWORK_FUNCTIONS = [
  define(
    'cidrcontains',
    'Whether a range has an address, or all of another range, in it.',
    [prefix, text('address')],
    (outer, written) => {
      const inner = parseNetwork(written, true);
      if (inner.bits !== outer.bits)
        fail('One of these is IPv4 and the other IPv6', 'Compare two of a kind.');
      return (
        inner.start >= outer.start && inner.start + sizeOf(inner) <= outer.start + sizeOf(outer)
      );
    },
  ),
  define(
    'cidrhost',
    'The address of a host number. A negative one counts from the end.',
    [prefix, integer('host')],
    (network, host) => {
      const size = sizeOf(network);
      const offset = BigInt(host) + (host < 0 ? size : 0n);
      if (offset < 0 || offset >= size)
        fail(`A /${network.length} has no host ${host}`, `Give one below ${size}.`);
      return formatAddress(network.start + offset, network.bits);
    },
  ),
  define('cidrnetmask', 'The mask of an IPv4 range.', [prefix], (network) =>
    network.bits === 32
      ? formatAddress(2n ** 32n - sizeOf(network), 32)
      : fail('IPv6 has no netmasks', 'Use the prefix length.'),
  ),
  define(
    'cidrsubnet',
    'A subnet by its number, with a prefix that is some bits longer.',
    [prefix, integer('newbits'), integer('number')],
    (network, more, number) => {
      const subnet = extend(network, more);
      if (number < 0 || number >= 2 ** more)
        fail(`${more} bits do not hold the number ${number}`, `Give one below ${2 ** more}.`);
      return `${formatAddress(network.start + BigInt(number) * sizeOf(subnet), subnet.bits)}/${subnet.length}`;
    },
  ),
  define(
    'cidrsubnets',
    'Consecutive subnets, each with a prefix that is some bits longer.',
    [prefix, rest(integer('newbits'), 0)],
    (network, extensions) => {
      let next = network.start;
      return extensions.map((more) => {
        const subnet = extend(network, more);
        const size = sizeOf(subnet);
        const start = ((next + size - 1n) / size) * size;
        next = start + size;
        if (next > network.start + sizeOf(network))
          fail(`There is no room left for a /${subnet.length}`, 'Ask for smaller subnets.');
        return `${formatAddress(start, subnet.bits)}/${subnet.length}`;
      });
    },
  ),
];

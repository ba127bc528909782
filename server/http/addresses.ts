import { isIP, type AddressInfo } from 'node:net';
import { networkInterfaces } from 'node:os';

/** Bridges to containers and virtual machines, which no teammate is on. */
const VIRTUAL_INTERFACE = /^(?:docker|br-|veth|virbr|vmnet|vboxnet|cni|flannel|bridge\d)/;

const isWildcard = (address: string): boolean => address === '0.0.0.0' || address === '::';

const urlOf = (address: string, port: number): string =>
  `http://${address.includes(':') ? `[${address}]` : address}:${port}`;

export function isLoopback(host: string): boolean {
  return host === 'localhost' || (isIP(host) !== 0 && /^(?:::1$|(?:::ffff:)?127\.)/.test(host));
}

/** How this machine reaches a listening server. */
export function ownUrl({ address, port }: AddressInfo): string {
  return urlOf(isWildcard(address) ? '127.0.0.1' : address, port);
}

/**
 * The addresses at which other machines can reach a server. There are none if it listens on
 * loopback, or has no network.
 */
export function networkAddresses(
  { address }: AddressInfo,
  interfaces = networkInterfaces(),
): string[] {
  if (!isWildcard(address)) return isLoopback(address) ? [] : [address];
  return Object.entries(interfaces)
    .filter(([name]) => !VIRTUAL_INTERFACE.test(name))
    .flatMap(([, entries = []]) => entries)
    .filter((entry) => !entry.internal && !/^(?:169\.254\.|fe80:)/.test(entry.address))
    .filter(({ family }) => family === 'IPv4' || address === '::')
    .map((entry) => entry.address);
}

export function networkUrls(bound: AddressInfo, interfaces = networkInterfaces()): string[] {
  return networkAddresses(bound, interfaces).map((address) => urlOf(address, bound.port));
}

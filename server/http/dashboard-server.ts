import type { AddressInfo, Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf } from '../../shared/wording/errors.ts';
import { describeDescriptorShortage } from '../process/descriptors.ts';
import { platform } from '../process/platform.ts';
import { addressesUsing } from '../process/ports.ts';
import { UserError } from '../user-error.ts';
import { networkAddresses } from './addresses.ts';
import type { Listener } from './listener.ts';

/**
 * How binding the port is retried. A child that is being spawned holds a copy of each of our
 * sockets for a moment, and so keeps the port.
 */
const REBIND = { tries: 10, pauseMs: 20 };

/**
 * The dashboard's port, which can be opened to the network and closed again while it is in use.
 * It is open exactly when the network's listener is listening.
 */
export class DashboardServer {
  /** Called after the dashboard has been opened or closed to the network. */
  onChange: (() => void) | undefined;
  /** Changes are made one at a time, and this is the last that was asked for. */
  private changing: Promise<unknown> = Promise.resolve();
  private hasEnded = false;

  constructor(
    private readonly local: Listener,
    private readonly network: Listener,
  ) {}

  get isOpen(): boolean {
    return this.network.isListening;
  }

  get address(): AddressInfo {
    return (this.isOpen ? this.network : this.local).address;
  }

  openToNetwork(): Promise<void> {
    return this.change(true, async () => {
      const { address } = this.network;
      // On macOS the bind would succeed, and teammates would reach the other program with our link.
      if (platform.letsListenersOverlap) {
        const [taken] = addressesUsing(address.port, networkAddresses(address));
        if (taken) throw Object.assign(new Error('The port is taken.'), { code: 'EADDRINUSE' });
      }
      await listenBesideOrInstead(this.network, this.local);
    });
  }

  /** Disconnects all who came over the network, except `asker`, who is still owed an answer. */
  closeToNetwork(asker?: Socket): Promise<void> {
    return this.change(false, async () => {
      if (!this.local.isListening) await listenBesideOrInstead(this.local, this.network);
      this.network.stopListening();
      for (const socket of this.network.sockets)
        if (socket !== asker && this.cameOverNetwork(socket)) socket.destroy();
    });
  }

  /**
   * Whether a connection came over the network. A listener on every address also takes local
   * connections, so the address that was called decides.
   */
  cameOverNetwork({ localAddress = '' }: Socket): boolean {
    return ![this.local.address.address, '::1'].includes(localAddress.replace(/^::ffff:/, ''));
  }

  async close(): Promise<void> {
    this.hasEnded = true;
    await this.changing;
    await Promise.all([this.local.close(), this.network.close()]);
  }

  private change(toOpen: boolean, rebind: () => Promise<void>): Promise<void> {
    const changed = this.changing.then(async () => {
      if (this.hasEnded) throw new UserError('The project is stopping.');
      if (this.isOpen === toOpen) return;
      await rebind().catch((error) => {
        const cause = describeBindFailure(error, (toOpen ? this.network : this.local).address);
        throw new UserError(
          `The dashboard could not be ${toOpen ? 'opened' : 'closed'} to the network: ${cause}.`,
        );
      });
      this.onChange?.();
    });
    this.changing = changed.catch(() => undefined);
    return changed;
  }
}

/**
 * macOS lets a listener on every address share its port with one on loopback. Linux does not, so
 * there `present` has to let go first. It listens again if `wanted` still cannot.
 */
async function listenBesideOrInstead(wanted: Listener, present: Listener): Promise<void> {
  try {
    return await wanted.listen();
  } catch (error) {
    if (codeOf(error) !== 'EADDRINUSE') throw error;
  }
  await present.acceptWaiting();
  for (let tries = 1; ; tries++) {
    present.stopListening();
    try {
      return await wanted.listen();
    } catch (error) {
      // Going back at once keeps the dashboard reachable between the tries.
      const isBack = await present.listen().then(
        () => true,
        () => false,
      );
      if (isBack || tries === REBIND.tries) throw error;
    }
    await sleep(REBIND.pauseMs);
  }
}

function describeBindFailure(error: unknown, { address, port }: AddressInfo): string {
  if (codeOf(error) === 'EADDRINUSE')
    return `another program has port ${port} on one of this machine's addresses. End it, or restart with another --port`;
  if (codeOf(error) === 'EADDRNOTAVAIL')
    return `${address} is no longer an address of this machine`;
  return describeDescriptorShortage(error) ?? messageOf(error);
}

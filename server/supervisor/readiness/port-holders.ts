// A program that had a port before a run began would answer the run's probes in its place.
import type { CommandSpec, ReadySpec } from '../../config/specs/source-spec.ts';
import { listeners, type Listener } from '../../process/listeners.ts';
import { isPortFree } from '../../process/ports.ts';
import { processTable } from '../../process/process-table.ts';
import { localPortOf, tryPort } from './network-probes.ts';
import type { Neighbors } from '../runs/run-context.ts';

const CONNECT_TIMEOUT_MS = 1000;

/** The local ports that a `ready` block's probes connect to. */
export function probedPorts({ port, http }: ReadySpec = {}): number[] {
  return [port, http && localPortOf(new URL(http))].flatMap((each) => each || []);
}

async function isAnswered(port: number): Promise<boolean> {
  return (await tryPort(port, undefined)(AbortSignal.timeout(CONNECT_TIMEOUT_MS))) === undefined;
}

/** Whoever held a port just before a run began. */
export class PortHolder {
  private hasLeft = false;

  private constructor(
    readonly port: number,
    /**
     * The holder's name, such as "node (pid 4121)". Viewers read it, so it omits the program's
     * arguments.
     */
    readonly name: string,
    private readonly sockets: string[],
  ) {}

  /** Finds the programs that hold any port which a source owns or probes. */
  static async of(spec: CommandSpec, neighbors: Neighbors): Promise<PortHolder[]> {
    if (spec.launch.connection) return [];
    const own = [spec.port ?? [], Object.values(spec.ports ?? {})].flat();
    const bound = [...new Set([...own, ...probedPorts(spec.ready)])].filter(
      (port) => !isPortFree(port),
    );
    // A failed bind does not prove a holder: the port may be below 1024, or taken on another
    // address. So only ports that answer count.
    const answers = await Promise.all(bound.map(isAnswered));
    const taken = bound.filter((_, index) => answers[index]);
    if (taken.length === 0) return [];

    const all = (await listeners(processTable()?.map(({ pid }) => pid))) ?? [];
    return taken.flatMap((port) => {
      const found = all.filter((listener) => listener.port === port);
      const known = found.find(({ pid }) => pid);
      const sibling = known?.pid ? neighbors.sourceOf(known.pid) : undefined;
      // A probe may go through another source on purpose, such as the project's proxy.
      const isGoBetween =
        sibling && !own.includes(port) && (own.length > 0 || spec.dependsOn.includes(sibling));
      const name = sibling ? `"${sibling}"` : describe(known);
      return isGoBetween
        ? []
        : new PortHolder(
            port,
            name,
            found.map(({ socket }) => socket),
          );
    });
  }

  /**
   * Whether the holder has given up the port. The check never binds the port, which could get in
   * the run's way.
   */
  async isGone(): Promise<boolean> {
    if (this.hasLeft) return true;
    const now = (await listeners())?.filter(({ port }) => port === this.port);
    if (this.sockets.length > 0)
      return (this.hasLeft = now?.every(({ socket }) => !this.sockets.includes(socket)) ?? false);
    // The system does not show this holder. It has gone if it shows another, or if nobody answers.
    return (this.hasLeft = Boolean(now?.length) || !(await isAnswered(this.port)));
  }
}

function describe(listener: Listener | undefined): string {
  return listener ? `${listener.program || 'a process'} (pid ${listener.pid})` : 'another program';
}

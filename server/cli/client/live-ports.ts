import { Client } from '../../../shared/feed/client.ts';
import { AutoPorts, ownerOfPort } from '../../process/ports.ts';
import { warn } from '../../terminal/output.ts';
import { runtimeFolder, type CommonOptions } from '../options.ts';

/** Reads a config so that `port = "auto"` is the port that the running project uses. */
export async function withLivePorts<T>(
  options: CommonOptions,
  read: (autoPorts: AutoPorts) => Promise<T>,
): Promise<T> {
  const server = runtimeFolder(options).runningServer();
  const state = server && (await new Client(server).state().catch(() => undefined));
  const ports = state?.sources.flatMap(({ name, port, ports: named = {} }) => [
    ...(port ? [[name, port] as const] : []),
    ...Object.entries(named).map(([key, each]) => [ownerOfPort(name, key), each] as const),
  ]);
  const autoPorts = new AutoPorts(new Map(ports));
  const result = await read(autoPorts);
  if (autoPorts.chosen.length > 0) {
    warn(
      `The "auto" port of ${autoPorts.chosen.join(', ')} is only an example. The real one is chosen at start.`,
    );
  }
  return result;
}

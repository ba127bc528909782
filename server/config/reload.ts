import { fork } from 'node:child_process';
import { bundled } from '../bundled.ts';
import { describeDescriptorShortage } from '../process/descriptors.ts';
import { ConfigError } from './config-error.ts';
import type { Loaded } from './load.ts';
import type { LoadOptions } from './open.ts';

/** The part of a load that is plain data, and all that a running project needs. */
export type Reloaded = Omit<Loaded, 'shown'>;

export interface ReloadRequest {
  options: Omit<LoadOptions, 'autoPorts'>;
  /** The port that each source with `port = "auto"` has been given. */
  ports: Map<string, number>;
}

export type ReloadReply =
  | { outcome: 'loaded'; loaded: Reloaded; ports: Map<string, number> }
  | { outcome: 'refused'; message: string; consulted: string[] };

/**
 * Loads a config in a process of its own, so that a slow one holds up neither the log nor the
 * dashboard. A thread would not do, because one that waits for `exec` cannot be ended.
 * The ports that are chosen for new sources are added to the request's.
 */
export function loadInChild(request: ReloadRequest, signal: AbortSignal): Promise<Reloaded> {
  return new Promise((resolve, reject) => {
    const child = fork(bundled('config-loader.js'), {
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      // Ctrl-C in the terminal reaches only us, and we end the child through `signal`.
      detached: true,
      signal,
      killSignal: 'SIGKILL',
    });
    const fail = (cause: string): void =>
      reject(new Error(`The process that reads the config ${cause}. Save the file to try again.`));
    child.on('error', (error) =>
      fail(`failed: ${describeDescriptorShortage(error) ?? error.message}`),
    );
    child.on('close', (code, ending) => fail(`ended early, with ${ending ?? `exit code ${code}`}`));
    child.once('spawn', () => child.send(request));
    child.once('message', (reply: ReloadReply) => {
      child.kill('SIGKILL');
      if (reply.outcome === 'refused') {
        reject(new ConfigError(reply.message, reply.consulted));
        return;
      }
      for (const [source, port] of reply.ports) request.ports.set(source, port);
      resolve(reply.loaded);
    });
  });
}

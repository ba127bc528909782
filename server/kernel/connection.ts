import { randomBytes } from 'node:crypto';
import { join } from 'node:path';

export type Channel = 'shell' | 'iopub' | 'stdin' | 'control' | 'hb';

/**
 * What is in a connection file, by which the kernel and any Jupyter client find each other.
 * With the `ipc` transport, `ip` is the start of each socket's path, and a "port" is its ending.
 */
export type Connection = Record<`${Channel}_port`, number> & {
  transport: 'ipc';
  ip: string;
  signature_scheme: 'hmac-sha256';
  key: string;
  kernel_name: string;
};

/**
 * Describes a new connection. It uses Unix sockets, because any user of the machine can read a
 * kernel's output from a TCP port.
 */
export function newConnection(socketFolder: string, kernelName = ''): Connection {
  return {
    transport: 'ipc',
    ip: join(socketFolder, 'kernel'),
    shell_port: 1,
    iopub_port: 2,
    stdin_port: 3,
    control_port: 4,
    hb_port: 5,
    signature_scheme: 'hmac-sha256',
    key: randomBytes(32).toString('hex'),
    kernel_name: kernelName,
  };
}

/** Where ZeroMQ finds one of a kernel's channels. */
export function addressOf(connection: Connection, channel: Channel): string {
  return `ipc://${connection.ip}-${connection[`${channel}_port`]}`;
}

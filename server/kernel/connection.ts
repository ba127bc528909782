import { randomBytes } from 'node:crypto';
import { AutoPorts } from '../process/ports.ts';

export type Channel = 'shell' | 'iopub' | 'stdin' | 'control' | 'hb';

/** What is in a connection file, by which the kernel and any Jupyter client find each other. */
export type Connection = Record<`${Channel}_port`, number> & {
  transport: 'tcp';
  ip: string;
  signature_scheme: 'hmac-sha256';
  key: string;
  kernel_name: string;
};

export function newConnection(kernelName = ''): Connection {
  const ports = new AutoPorts();
  return {
    transport: 'tcp',
    ip: '127.0.0.1',
    shell_port: ports.for('shell'),
    iopub_port: ports.for('iopub'),
    stdin_port: ports.for('stdin'),
    control_port: ports.for('control'),
    hb_port: ports.for('hb'),
    signature_scheme: 'hmac-sha256',
    key: randomBytes(32).toString('hex'),
    kernel_name: kernelName,
  };
}

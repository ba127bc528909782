import { spawnSync } from 'node:child_process';
import { isPortFree } from '../process/ports.ts';

/** lsof usually answers in a tenth of a second, but a network drive that is gone can hold it up. */
const LSOF_TIMEOUT_MS = 5000;

/**
 * Whether the AirPlay Receiver of macOS, which is part of Control Center, listens on a port.
 * That the port is taken says too little, because at a reload our own process has it.
 */
export function isAirPlayOn(port: number): boolean {
  if (process.platform !== 'darwin' || isPortFree(port)) return false;
  const question = ['-nPt', '-a', '-c', 'ControlCe', `-iTCP:${port}`, '-sTCP:LISTEN'];
  const { stdout } = spawnSync('lsof', question, {
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    encoding: 'utf8',
    timeout: LSOF_TIMEOUT_MS,
  });
  return Boolean(stdout);
}

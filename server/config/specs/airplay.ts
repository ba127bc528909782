import { spawnSync } from 'node:child_process';
import { lsofOptions } from '../../process/listeners.ts';
import { isPortFree } from '../../process/ports.ts';

/**
 * Whether the AirPlay Receiver of macOS, which is part of Control Center, listens on a port.
 * That the port is taken says too little, because at a reload our own process has it.
 */
export function isAirPlayOn(port: number): boolean {
  if (process.platform !== 'darwin' || isPortFree(port)) return false;
  const question = ['-nPt', '-a', '-c', 'ControlCe', `-iTCP:${port}`, '-sTCP:LISTEN'];
  const { stdout } = spawnSync('lsof', question, {
    ...lsofOptions(),
    encoding: 'utf8',
  });
  return Boolean(stdout);
}

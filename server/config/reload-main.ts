// This is the program that `loadInChild` starts. It answers one request.
import { messageOf } from '../../shared/wording/errors.ts';
import { AutoPorts } from '../process/ports.ts';
import { ConfigError } from './config-error.ts';
import { loadProject } from './load.ts';
import type { ReloadReply, ReloadRequest } from './reload.ts';

async function answer({ options, ports }: ReloadRequest): Promise<ReloadReply> {
  try {
    const autoPorts = new AutoPorts(ports);
    const { project, files, warnings, consulted } = await loadProject({ ...options, autoPorts });
    return { outcome: 'loaded', loaded: { project, files, warnings, consulted }, ports };
  } catch (error) {
    const consulted = error instanceof ConfigError ? error.consulted : [];
    return { outcome: 'refused', message: messageOf(error), consulted };
  }
}

// The listener keeps this process alive until its parent has the reply, or is gone.
process.on('message', (request: ReloadRequest) => {
  void answer(request).then((reply) => process.send?.(reply));
});

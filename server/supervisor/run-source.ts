import type { SourceSpec } from '../config/source-spec.ts';
import { importWhenPossible } from '../process/descriptor-budget.ts';
import { runApp } from './run-app.ts';
import { runCommand } from './run-command.ts';
import type { RunContext } from './run-context.ts';
import { runInput } from './run-input.ts';
import { runWatchdog } from './run-watchdog.ts';
import type { Outcome } from './state-machine.ts';

/** One run of any source. */
export async function runSource(spec: SourceSpec, context: RunContext): Promise<Outcome> {
  switch (spec.kind) {
    case 'process':
    case 'job': {
      const { connection } = spec.launch;
      if (!connection) return runCommand(spec, context);
      return (await importWhenPossible(() => import('./run-over-ssh.ts'))).runOverSsh(
        spec,
        connection,
        context,
      );
    }
    case 'tail':
    case 'pipe':
      return runInput(spec, context);
    case 'kernel':
      return (await importWhenPossible(() => import('./run-kernel.ts'))).runKernel(spec, context);
    case 'app':
      return runApp(spec, context);
    case 'watchdog':
      return runWatchdog(spec, context);
  }
}

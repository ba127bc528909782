// This folder carries out one run of a source, from its start to its `Outcome`. The table here
// picks the runner for each kind of source, and the runners are in the `run-*.ts` files beside it.
// `run-context.ts` is how a runner reports back and is told to stop. Start with that, and then
// `run-command.ts`, which runs processes and jobs.

import type { CommandSpec, SourceSpec } from '../../config/specs/source-spec.ts';
import { aborted } from '../../process/aborted.ts';
import { importWhenPossible } from '../../process/descriptor-budget.ts';
import { runApp } from './run-app.ts';
import { runCommand } from './run-command.ts';
import type { RunContext } from './run-context.ts';
import { runInput } from './run-input.ts';
import { runWatchdog } from './run-watchdog.ts';
import type { Outcome } from '../state-machine.ts';

type Kind = SourceSpec['kind'];
type Runner<Spec> = (spec: Spec, context: RunContext) => Promise<Outcome>;

const runAnywhere: Runner<CommandSpec> = async (spec, context) => {
  const { connection } = spec.launch;
  if (!connection) return runCommand(spec, context);
  const { runOverSsh } = await importWhenPossible(() => import('./run-over-ssh.ts'));
  return runOverSsh(spec, connection, context);
};

/** Runs a service. The telemetry receiver writes its lines, so the run only waits to be stopped. */
const runService: Runner<unknown> = async (_, { ready, stop }) => {
  ready();
  await aborted(stop);
  return { exitCode: 0, description: 'stopped' };
};

const RUNNERS: { [Each in Kind]: Runner<SourceSpec & { kind: Each }> } = {
  process: runAnywhere,
  job: runAnywhere,
  tail: runInput,
  pipe: runInput,
  service: runService,
  kernel: async (spec, context) =>
    (await importWhenPossible(() => import('./run-kernel.ts'))).runKernel(spec, context),
  app: runApp,
  watchdog: runWatchdog,
};

/** One run of any source. */
export async function runSource(spec: SourceSpec, context: RunContext): Promise<Outcome> {
  // The table gives each kind the runner for its own description.
  const run = RUNNERS[spec.kind] as Runner<SourceSpec>;
  const outfitting = context.outfit?.(spec);
  return run(outfitting ? await outfitting : spec, context);
}

import { setTimeout as sleep } from 'node:timers/promises';
import { CommanderError } from 'commander';
import { messageOf } from '../../shared/wording/errors.ts';
import { ConfigError } from '../config/config-error.ts';
import { describeDescriptorShortage } from '../process/descriptors.ts';
import { outputFailure, tell, tellOnExit, warn } from '../terminal/output.ts';
import { UserError } from '../user-error.ts';
import { runProgram } from './program.ts';

const describeShortage = (error: unknown): string =>
  `Something has failed (${messageOf(error)}): ${describeDescriptorShortage(error)}.`;

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  const debug = process.argv.includes('--debug');
  if (error instanceof ConfigError) tell(error.message);
  else if (error instanceof UserError) warn(error.message);
  else if (describeDescriptorShortage(error)) warn(describeShortage(error));
  else
    warn(`${messageOf(error)}${debug ? '' : '\nRun again with --debug to see where this arose.'}`);
  if (debug && error instanceof Error) tell(error.stack ?? '');
  return error instanceof UserError ? error.exitCode : 1;
}

let hasReportedShortage = false;

function onUncaught(error: unknown): void {
  if (!describeDescriptorShortage(error)) {
    tellOnExit(() => (process.exitCode = report(error)));
    process.exit(1);
  }
  // A lack of descriptors passes, so it must not end a running project. The exit code counts only
  // if nothing is left to run.
  if (!hasReportedShortage) process.exitCode = report(error);
  hasReportedShortage = true;
}

/** Runs the command line, reports its failure if it has one, and ends the process. */
export async function runAndExit(): Promise<void> {
  // A closed pipe or terminal is reported to whoever wrote to it, and must not end the process.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  process.on('uncaughtException', onUncaught);

  let exitCode = await runProgram(process.argv).catch(report);
  if (outputFailure)
    exitCode = report(new UserError(`The output is incomplete: ${outputFailure.message}`));
  // Workers, and pipes that a daemon has inherited, would keep the process alive.
  await Promise.race([new Promise((resolve) => process.stderr.write('', resolve)), sleep(1000)]);
  process.exit(exitCode);
}

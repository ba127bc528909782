import type { CommandSpec } from '../../config/specs/source-spec.ts';
import type { ConnectionSpec } from '../../process/ssh/arguments.ts';
import { SshConnection } from '../../process/ssh/connection.ts';
import { ConnectionError } from '../../process/ssh/failures.ts';
import { inTurn } from '../../process/ssh/logins.ts';
import { runRemotely } from '../../process/ssh/run-remotely.ts';
import { reportShortage } from './report-shortage.ts';
import { runCommand } from './run-command.ts';
import type { RunContext } from './run-context.ts';
import type { Outcome } from '../state-machine.ts';

/** One run of a process or a job on another machine. */
export async function runOverSsh(
  spec: CommandSpec,
  login: ConnectionSpec,
  context: RunContext,
): Promise<Outcome> {
  context.awaiting(`a connection to ${login.host}`);
  let connection: SshConnection;
  try {
    connection = await inTurn((login.bastion ?? login).host, context.stop, () =>
      SshConnection.open(login, context.guardian, context.stop, reportShortage(context)),
    );
  } catch (error) {
    if (!(error instanceof ConnectionError)) throw error;
    return {
      exitCode: error.exitCode,
      description: `cannot start: ${error.message}`,
      isFinal: error.isFinal,
    };
  }
  void connection.forwardingRefused.then(() =>
    context.note(
      `${login.host} forbids TCP forwarding, which a port or http probe needs. Use ready.command or ready.log`,
      'warning',
    ),
  );
  try {
    return await runCommand(spec, context, {
      run: (launch, options) => runRemotely(connection, launch, options),
      dial: (port, signal) => connection.dial(port, signal),
    });
  } finally {
    await connection.close();
  }
}

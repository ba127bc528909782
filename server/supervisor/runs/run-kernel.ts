import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join, relative } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../shared/wording/errors.ts';
import type { CommandSpec } from '../../config/specs/source-spec.ts';
import type { KernelSpec } from '../../config/specs/app-spec.ts';
import { JupyterClient, KernelGone, loadZeroMq } from '../../kernel/client.ts';
import { newConnection } from '../../kernel/connection.ts';
import { findKernelspec, type Kernelspec } from '../../kernel/kernelspec.ts';
import { Outputs } from '../../kernel/outputs.ts';
import { KernelSession } from '../../kernel/session.ts';
import { makeSocketFolder } from '../../kernel/socket-folder.ts';
import { aborted } from '../../process/aborted.ts';
import { signalGroup } from '../../process/group.ts';
import { LaunchError } from '../../process/launch.ts';
import { runCommand } from './run-command.ts';
import type { RunContext } from './run-context.ts';
import type { Outcome } from '../state-machine.ts';

/** How long a kernel has to shut down when asked, before it is stopped like any process. */
const SHUTDOWN_MS = 1000;

/** How a kernel is reached: its connection file, the folder of its sockets, and our client. */
interface Link {
  file: string;
  socketFolder: string;
  client: JupyterClient;
}

function commandFor(
  spec: KernelSpec,
  { argv, env: own }: Kernelspec,
  connectionFile: string,
): CommandSpec {
  const { cwd, env: inherited } = spec.launch;
  const bin = dirname(argv[0] ?? '');
  const env = {
    ...inherited,
    // What an app runs finds the tools of its virtualenv, whether or not that is active.
    ...(existsSync(join(bin, 'activate')) && { PATH: `${bin}${delimiter}${inherited.PATH}` }),
    ...own,
    // Without these variables, ipykernel prints advice on how to quit it, and on debuggers.
    JPY_PARENT_PID: String(process.pid),
    PYDEVD_DISABLE_FILE_VALIDATION: '1',
  };
  const command = argv.map((each) => each.replaceAll('{connection_file}', () => connectionFile));
  return {
    ...spec,
    kind: 'process',
    launch: { command, cwd, env, tty: false },
    stop: { signal: 'SIGTERM', timeoutMs: 2000 },
  };
}

/** One run of a kernel. It is restarted if it dies, but not if it never came up. */
export async function runKernel(spec: KernelSpec, context: RunContext): Promise<Outcome> {
  const file = join(context.runtimeFolder, `kernel-${spec.name.replaceAll('/', '%')}.json`);
  let socketFolder: string | undefined;
  try {
    const kernelspec = findKernelspec(spec.launch);
    const zeromq = await loadZeroMq();
    socketFolder = makeSocketFolder();
    const connection = newConnection(socketFolder, spec.launch.kernelName);
    rmSync(file, { force: true });
    writeFileSync(file, JSON.stringify(connection, null, 2), { mode: 0o600 });
    context.feed.redactor.addToken(connection.key);
    const client = new JupyterClient(zeromq, connection);
    return await supervise(spec, kernelspec, { file, socketFolder, client }, context);
  } catch (error) {
    const exitCode = error instanceof LaunchError ? error.exitCode : 1;
    return { exitCode, description: `cannot start: ${messageOf(error)}`, isFinal: true };
  } finally {
    rmSync(file, { force: true });
    if (socketFolder) rmSync(socketFolder, { recursive: true, force: true });
  }
}

async function supervise(
  spec: KernelSpec,
  kernelspec: Kernelspec,
  { file, socketFolder, client }: Link,
  context: RunContext,
): Promise<Outcome> {
  const { feed, neighbors, note } = context;
  const outputs = new Outputs(feed);
  const over = new AbortController();
  let pid: number | undefined;
  let phase: 'starting' | 'ready' | { problem: string } = 'starting';
  const session = new KernelSession(client, socketFolder, {
    output: ({ source, stream, level, text }) =>
      outputs.write({ source: source ?? spec.name, stream, level: level ?? undefined }, text),
    runJob: (name, askedBy) => neighbors.runJob(name, askedBy),
    interrupt() {
      if (kernelspec.interrupt_mode === 'message')
        client.request('control', 'interrupt_request', {}).catch(() => undefined);
      else if (pid) signalGroup(pid, 'SIGINT');
    },
  });

  const connect = async (): Promise<void> => {
    context.awaiting('it to answer');
    await session.open();
    phase = 'ready';
    note(`ready. Jupyter clients can attach with --existing ${relative(process.cwd(), file)}`);
    context.connected(session);
    context.ready();
  };
  const shutDown = async (): Promise<void> => {
    if (phase === 'ready') {
      if (session.busyWith) session.interrupt();
      client.request('control', 'shutdown_request', { restart: false }).catch(() => undefined);
      await sleep(SHUTDOWN_MS, undefined, { signal: context.hurry, ref: false }).catch(
        () => undefined,
      );
    }
    over.abort();
  };
  void aborted(context.stop).then(shutDown);

  const [python] = kernelspec.argv;
  const outcome = await runCommand(commandFor(spec, kernelspec, file), {
    ...context,
    stop: over.signal,
    spawned(leader) {
      pid = leader.pid;
      context.spawned(leader);
    },
    echo(bytes) {
      if (phase !== 'starting' || !/No module named '?ipykernel/.test(bytes.toString())) return;
      phase = {
        problem: `${python} has no ipykernel. Run: ${python} -m pip install ipykernel. For another Python, set "python" in the kernel block, or make a .venv`,
      };
    },
    ready() {
      connect().catch((error) => {
        if (error instanceof KernelGone) return;
        phase = { problem: messageOf(error) };
        over.abort();
      });
    },
  });
  pid = undefined;
  await session.close();
  outputs.end();
  return outcomeOf(phase, outcome);
}

function outcomeOf(
  phase: 'starting' | 'ready' | { problem: string },
  { exitCode, description }: Outcome,
): Outcome {
  if (phase === 'ready')
    return { exitCode: exitCode || 1, description: `the kernel died: ${description}` };
  return {
    exitCode: exitCode || 1,
    description: phase === 'starting' ? description : `cannot start: ${phase.problem}`,
    isFinal: true,
  };
}

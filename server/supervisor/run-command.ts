import { relative, resolve } from 'node:path';
import type { CommandSpec } from '../config/source-spec.ts';
import { formatSeconds } from '../../shared/format.ts';
import { Capture } from '../feed/capture/capture.ts';
import { decodingWithNote } from '../feed/capture/transcoder.ts';
import { aborted } from '../process/aborted.ts';
import { describeEnding, exitCodeOf } from '../process/ending.ts';
import { withOutputDefaults } from '../process/environment.ts';
import type { Launch } from '../process/launch.ts';
import { isPortFree } from '../process/ports.ts';
import { run } from '../process/run.ts';
import type { Dial } from './network-probes.ts';
import { Probing } from './probing.ts';
import { Readiness } from './readiness.ts';
import { reportShortage } from './report-shortage.ts';
import type { RunContext } from './run-context.ts';
import type { Outcome } from './state-machine.ts';

/** Another program would answer its probes, so it first has to show that it can live with that. */
const CONTESTED_PORT_MS = 3000;

/** Half of what macOS allows for arguments and environment together. */
const MAX_ARGUMENT_BYTES = 512 * 1024;

/** Where commands run. */
export interface Runner {
  run: typeof run;
  dial?: Dial;
}

/** One run of a process or a job. */
export async function runCommand(
  spec: CommandSpec,
  context: RunContext,
  runner: Runner = { run },
): Promise<Outcome> {
  const { feed, guardian, hurry, note } = context;
  const env = withOutputDefaults(spec.launch.env, context.color);
  const launch: Launch = {
    ...spec.launch,
    env,
    args: argumentsFor(spec, context),
    // It is read when the run is stopped, so a reload can change it until then.
    get stop() {
      const latest = context.latestSpec();
      return 'stop' in latest ? latest.stop : spec.stop;
    },
  };
  const { connection } = spec.launch;
  const taken =
    !connection && [spec.port, spec.ready?.port].find((port) => port && !isPortFree(port));
  if (taken)
    note(`port ${taken} is in use already. Stop what has it, or choose another`, 'warning');

  const probing = new Probing(spec.name, context, (ready) =>
    Readiness.create(
      ready,
      taken ? CONTESTED_PORT_MS : 0,
      async (command, stop) => {
        const probe = {
          ...launch,
          command,
          args: [],
          tty: false,
          stop: { signal: 'SIGKILL', timeoutMs: 0 },
        } satisfies Launch;
        return (await runner.run(probe, { guardian, hurry, stop, onOutput: () => undefined }))
          .ending;
      },
      runner.dial,
    ),
  );
  await probing.prepare();
  const decoding = decodingWithNote(spec.launch.encoding, 'attribute', (text) =>
    note(text, 'warning'),
  );
  const capture = (stream: 'stdout' | 'stderr'): Capture =>
    new Capture(
      feed,
      { source: spec.name, stream },
      { isTerminal: launch.tty, reader: probing, decoding },
    );
  const captures = { stdout: capture('stdout'), stderr: capture('stderr') };

  // It ends the run and its probes alike, whichever of them gives up first.
  const over = new AbortController();
  void aborted(context.stop).then(() => over.abort());
  let probed: Promise<Outcome | undefined> | undefined;

  const { ending, killed } = await runner.run(launch, {
    guardian,
    hurry,
    stop: over.signal,
    onShortage: reportShortage(context),
    onOutput(stream, bytes) {
      captures[stream].write(bytes);
      context.echo(bytes);
      return feed.isOutrunningUs();
    },
    onSpawn(leader) {
      note(
        `started ${connection ? `on ${connection.host}` : `with pid ${leader.pid}`}${spec.port ? ` on port ${spec.port}` : ''}`,
      );
      context.spawned(leader);
      probed = probing.run(over);
    },
  });
  captures.stdout.end();
  captures.stderr.end();
  over.abort();
  if (killed && !hurry.aborted && launch.stop.signal !== 'SIGKILL') {
    note(
      `killed, as ${launch.stop.signal} had not ended it in ${formatSeconds(launch.stop.timeoutMs)}`,
      'warning',
    );
  }
  return (await probed) ?? { exitCode: exitCodeOf(ending), description: describeEnding(ending) };
}

function argumentsFor({ watch, launch }: CommandSpec, { request, note }: RunContext): string[] {
  const args = request.targets
    .map((target) =>
      launch.connection ? target : relative(launch.cwd, resolve(watch?.directory ?? '', target)),
    )
    // A file's name must not pass for an option.
    .map((path) => (path.startsWith('-') ? `./${path}` : path));
  if (Buffer.byteLength(args.join(' ')) <= MAX_ARGUMENT_BYTES) return args;
  note(`${args.length} files are too many for one command line, so it gets none`, 'warning');
  return [];
}

// Wires the OTLP receiver to a running project.
import { codeOf, messageOf } from '../../../shared/wording/errors.ts';
import { MAX_SOURCES } from '../../../shared/limits.ts';
import { serviceSpec } from '../../config/specs/source-spec.ts';
import type { Feed } from '../../feed/feed.ts';
import type { Supervisor } from '../../supervisor/supervisor.ts';
import { Intake, type Sources } from '../../telemetry/intake.ts';
import { MAX_SERVICES } from '../../telemetry/limits.ts';
import { Receiver } from '../../telemetry/receiver.ts';
import { withTelemetry } from '../../telemetry/senders.ts';
import { listenOnLoopback, type Request, type Response } from '../../telemetry/transport.ts';
import { harmless } from '../../terminal/remote.ts';
import { tell, warn } from '../../terminal/output.ts';

/**
 * The most warnings about refused telemetry. Any web page can send requests, with an origin of its
 * choosing, and must not be able to fill the terminal.
 */
const MAX_WARNINGS = 10;

export interface Receiving {
  url: string;
  environmentFor(source: string, own: NodeJS.ProcessEnv): NodeJS.ProcessEnv;
  close(): void;
}

function sourcesOf(supervisor: Supervisor): Sources {
  const services = new Set<string>();
  return {
    has: (name) => supervisor.find(name) !== undefined,
    patterns: () => supervisor.project.redaction.patterns,
    admit(name) {
      const source = supervisor.find(name);
      if (source?.spec.kind === 'service' && source.state.name === 'stopped')
        supervisor.control(source, 'start');
      if (source || supervisor.shuttingDown) return true;
      if (services.size >= MAX_SERVICES || supervisor.describe().length >= MAX_SOURCES)
        return false;
      services.add(name);
      supervisor.add(serviceSpec(name));
      return true;
    },
  };
}

/**
 * Starts the receiver. If the port is taken it uses any other, so that the project's own processes
 * are still heard.
 */
export async function startReceiving(
  port: number,
  feed: Feed,
  supervisor: Supervisor,
): Promise<Receiving> {
  const told = new Set<string>();
  const intake = new Intake(feed, sourcesOf(supervisor));
  const receiver = new Receiver({
    intake,
    allowedOrigins: () => supervisor.project.telemetry?.allowedOrigins ?? [],
    ownId: () => feed.position.id,
    onTrouble(message) {
      if (told.has(message) || told.size >= MAX_WARNINGS) return;
      told.add(message);
      warn(`Some telemetry was turned down. ${harmless(feed.redactor.lines('', message))}`);
    },
  });
  const handle = (request: Request, response: Response): void =>
    void receiver.handle(request, response).catch(() => response.destroy());
  const transport = await listenOnLoopback(port, handle).catch((error) => {
    if (port === 0) throw error;
    const cause =
      codeOf(error) === 'EADDRINUSE' ? 'is already in use' : `cannot be used (${messageOf(error)})`;
    warn(
      `The telemetry port ${port} ${cause}. Only this project's own processes will find the receiver.`,
    );
    return listenOnLoopback(0, handle);
  });
  const url = `http://127.0.0.1:${transport.port}`;
  tell(`Telemetry: ${url}`);
  return {
    url,
    environmentFor: (source, own) => withTelemetry(own, source, url),
    close() {
      transport.close();
      intake.close();
    },
  };
}

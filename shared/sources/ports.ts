import type { SourceState } from '../protocol.ts';

/** The usual ports of Postgres, MySQL, Redis, MongoDB, memcached, RabbitMQ and Kafka, and of Node's debugger. */
const NOT_FOR_BROWSERS = [5432, 3306, 6379, 27017, 11211, 5672, 9092, 9229];

export interface ShownPort {
  port: number;
  name?: string;
  /** Whether a link to it is of any use. */
  isWeb: boolean;
}

/** A source's ports: those that it was given, and then any others that it listens on. */
export function portsShown({ port, ports, listening, isDatabase }: SourceState): ShownPort[] {
  const given = [
    ...(port ? [{ port }] : []),
    ...Object.entries(ports).map(([name, each]) => ({ port: each, name })),
  ];
  const others = listening.filter((each) => !given.some((known) => known.port === each));
  return [...given, ...others.map((each) => ({ port: each }))].map((each) => ({
    ...each,
    isWeb: !isDatabase && !NOT_FOR_BROWSERS.includes(each.port),
  }));
}

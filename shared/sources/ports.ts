import type { SourceState } from '../protocol.ts';

/** A source's ports: those that it was given, and then any others that it listens on. */
export function portsShown({
  port,
  ports,
  listening,
}: SourceState): { port: number; name?: string }[] {
  const given = [
    ...(port ? [{ port }] : []),
    ...Object.entries(ports).map(([name, each]) => ({ port: each, name })),
  ];
  const others = listening.filter((each) => !given.some((known) => known.port === each));
  return [...given, ...others.map((each) => ({ port: each }))];
}

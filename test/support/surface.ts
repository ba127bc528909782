import type { Sandbox } from './sandbox.ts';

const flagsIn = (help: string) =>
  [...help.matchAll(/^ {2}(-[\w-]+(?:, -[\w-]+)*)/gm)].flatMap(([, flags]) => flags.split(', '));

/** Each attribute and block of `jaffle schema`, by its path. */
function attributesIn(schema: string) {
  const path: string[] = [];
  return [...schema.matchAll(/^( *)([a-z_]+)/gm)].map(([, indent, name]) => {
    path.splice(indent.length / 2, Infinity, name);
    return `attribute ${path.join('.')}`;
  });
}

const keysOf = (what: string, object: object) => Object.keys(object).map((key) => `${what} ${key}`);

/** What programs and configs can rely on, a line each, as the command in a sandbox tells it. */
export async function surfaceOf(sandbox: Sandbox) {
  const output = async (...args: string[]) => (await sandbox.run(args)).stdout;
  const help = await output('--help');
  const commands = [...help.split('Commands:')[1].matchAll(/^ {2}([a-z]+) /gm)]
    .map(([, name]) => name)
    .filter((name) => name !== 'help' && name !== 'jaffle');
  const surface = flagsIn(help).map((flag) => `flag ${flag}`);
  for (const name of commands) {
    const own = (await output(name, '--help')).split('Global Options')[0];
    surface.push(`command ${name}`, ...flagsIn(own).map((flag) => `command ${name} ${flag}`));
  }

  const server = await sandbox.start(['-c', 'echo up; cat']);
  await server.printed('  up');
  const state = await server.state();
  return [
    ...surface,
    ...attributesIn(await output('schema')),
    ...keysOf('state', state),
    ...keysOf('state.feed', state.feed),
    ...keysOf('state.sources', state.sources[0]),
    ...keysOf('ps --json', JSON.parse(await output('ps', '--json'))[0]),
    ...keysOf('logs --json', (await sandbox.lines())[0]),
    ...keysOf('server.json', JSON.parse(sandbox.read('.jaffle/server.json'))),
  ];
}

// Where a source runs, and with which variables. A variable that is `undefined` has been unset.
import { delimiter, dirname, join, resolve } from 'node:path';
import { attempt, located } from '../../../shared/hcl/diagnostic.ts';
import { connectionSpec } from '../schema/connection.ts';
import { isShellName } from './shell-variables.ts';
import type { CommandSpec } from './source-spec.ts';
import type { CommandBlock, Setting } from './common.ts';

/**
 * A command's folder, environment and connection. On another machine, it starts from that machine's
 * home folder and environment, and not from ours.
 */
export function placeOf(
  name: string,
  written: CommandBlock,
  setting: Setting,
): Omit<CommandSpec['launch'], 'command' | 'tty'> {
  const { cwd = '.', connection } = written;
  const ps = setting.files.fromProcfiles.get(name)?.ps;
  const numbered = ps && !written.env?.has('PS') ? { PS: ps } : {};
  if (!connection) {
    const folder = resolve(setting.directory, cwd);
    const env = { ...environmentOf(written, setting, folder), ...numbered };
    return { cwd: folder, env: withLocalPrograms(env, folder, setting.directory) };
  }
  const env = { ...environmentOf(written, setting, undefined), ...numbered };
  for (const key of Object.keys(env).filter((each) => !isShellName(each))) {
    const title = `"${name}" cannot take the variable "${key}" to another machine`;
    setting.diagnostics.push({
      severity: 'error',
      title,
      remedy: 'A shell sets it there, so use only letters, digits and _.',
    });
  }
  return { cwd, env, connection: connectionSpec(connection) };
}

/**
 * A source's environment variables. `folder` is where it runs, or undefined if that is on another
 * machine.
 */
export function environmentOf(
  written: Pick<CommandBlock, 'env' | 'env_file' | 'port' | 'ports'>,
  { files, diagnostics, dotenv, directory }: Setting,
  folder: string | undefined,
): NodeJS.ProcessEnv {
  const own: NodeJS.ProcessEnv = Object.fromEntries([
    ...(written.port === undefined ? [] : [['PORT', String(written.port)]]),
    ...[...(written.ports ?? [])].map(([name, port]) => [
      `PORT_${name.toUpperCase().replaceAll('-', '_')}`,
      String(port),
    ]),
    ...[...(written.env ?? [])].map(([name, value]) => [name, value ?? undefined]),
  ]);
  let environment: NodeJS.ProcessEnv = {};
  if (folder !== undefined) {
    // A block that names its own env files gets no overrides from the files in its folder.
    const overrides = !written.env_file && dotenv.overridesIn(folder, directory, Object.keys(own));
    environment = { ...dotenv.environment, ...overrides };
  }
  for (const { value, range } of written.env_file ?? []) {
    const read = (): NodeJS.ProcessEnv =>
      located(range, () => files.withEnvFile(environment, value));
    environment = attempt(diagnostics, read) ?? environment;
  }
  return { ...environment, ...own };
}

/** Adds the programs that npm has installed, from a folder up to the project's. They come last, and so hide no others. */
export function withLocalPrograms(
  env: NodeJS.ProcessEnv,
  folder: string,
  project: string,
): NodeJS.ProcessEnv {
  if (!env.PATH) return env;
  const folders = new Set([folder]);
  for (const each of folders) if (each.startsWith(`${project}/`)) folders.add(dirname(each));
  const programs = [...folders.add(project)].map((each) => join(each, 'node_modules/.bin'));
  return { ...env, PATH: [env.PATH, ...programs].join(delimiter) };
}

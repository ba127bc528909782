import { resolve } from 'node:path';
import { InvalidArgumentError, type Command } from 'commander';
import { RuntimeFolder } from '../runtime/runtime-folder.ts';

/** What every command takes. `-C` has been acted on before any of them runs. */
export interface CommonOptions {
  runtimeDir: string;
  disableColor?: boolean;
  debug?: boolean;
}

/** What the commands that read a config take. */
export interface ConfigOptions extends CommonOptions {
  var?: [name: string, value: string][];
}

export function runtimeFolder({ runtimeDir }: CommonOptions): RuntimeFolder {
  return new RuntimeFolder(resolve(runtimeDir));
}

export function withVariables(command: Command): Command {
  return command.option(
    '--var <name=value>',
    'set a variable (repeatable)',
    (text, earlier: ConfigOptions['var'] = []) => [...earlier, parseAssignment(text)],
  );
}

function parseAssignment(text: string): [string, string] {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as name=value.');
  return [text.slice(0, at), text.slice(at + 1)];
}

export function wholeNumber(most = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
    const range = most < Number.MAX_SAFE_INTEGER ? ` from 0 to ${most}` : '';
    throw new InvalidArgumentError(`It must be a whole number${range}.`);
  };
}

// The names that a project has: from its server if it runs, and otherwise from its config.
import { setTimeout as sleep } from 'node:timers/promises';
import { Client } from '../../../../shared/feed/client.ts';
import type { SourceState } from '../../../../shared/protocol.ts';
import { groupsAmong, membersOf } from '../../../../shared/sources/groups.ts';
import type { Outline } from '../../../config/outline.ts';
import { runtimeFolder, type CommonOptions } from '../../options.ts';
import { projectAround } from '../../client/running.ts';
import { patiently } from '../../../patience.ts';
import type { Candidate } from './candidate.ts';
import { expandPath } from './paths.ts';
import { argumentAt, type Position } from './position.ts';

/** A server that Ctrl-Z has suspended never answers, and then the config has to do. */
const SERVER_PATIENCE_MS = patiently(1000);

type Source = Pick<SourceState, 'name' | 'kind' | 'groups'> & { state?: string };

/** Which sources a command can act on. */
export interface Fit {
  /** The kinds of source that it takes. By default, it takes all. */
  kinds?: SourceState['kind'][];
  /** Whether the command takes only one source, and so no name that stands for several. */
  isSingle?: boolean;
}

export async function sourceNames(position: Position, fit: Fit): Promise<Candidate[]> {
  const sources: Source[] = (await runningSources(position)) ?? (await outline(position)).sources;
  const fitting = sources.filter(({ kind }) => fit.kinds?.includes(kind) ?? true);
  const own = fitting.map(({ name, kind, state }) => ({
    value: name,
    description: state ? `${kind}, ${state}` : kind,
  }));
  if (fit.isSingle) return own;

  // What comes before a dot in a name is a module, or a block with copies.
  const stems = fitting.flatMap(({ name }) =>
    [...name.matchAll(/\./g)].map(({ index }) => name.slice(0, index)),
  );
  const names = new Set(fitting.map(({ name }) => name));
  const groups = [...new Set([...groupsAmong(fitting), ...stems])].flatMap((value) => {
    const members = membersOf(value, sources);
    const fits = !names.has(value) && members.every((name) => names.has(name));
    return fits ? { value, description: `group of ${members.length}` } : [];
  });
  return [...own, ...groups];
}

export async function variableNames(position: Position): Promise<Candidate[]> {
  const { variables } = await outline(position);
  return variables.map((name) => ({ value: `${name}=`, isPartial: true }));
}

function commonOptions({ values, command }: Position): CommonOptions {
  const given = values.get('runtimeDir')?.at(-1);
  return { runtimeDir: given ? expandPath(given) : command.optsWithGlobals().runtimeDir };
}

async function runningSources(position: Position): Promise<Source[] | undefined> {
  const server = projectAround(commonOptions(position)).runningServer();
  if (!server) return undefined;
  const state = new Client(server).state().catch(() => undefined);
  return (await Promise.race([state, sleep(SERVER_PATIENCE_MS, undefined)]))?.sources;
}

async function outline(position: Position): Promise<Outline> {
  const { command, operands, values } = position;
  const given = (name: string): string[] => values.get(name) ?? [];
  const isFile = (index: number): boolean => argumentAt(command, index)?.name() === 'file';
  const procfile = given('procfile').map(expandPath).at(-1);
  const formation = given('formation').at(-1);
  // A command that names no config, such as `logs`, is about the files that the project last ran.
  const takesConfig = command.options.some((option) => option.attributeName() === 'procfile');
  const last =
    takesConfig || isFile(0) ? {} : runtimeFolder(commonOptions(position)).memory.recall();

  const { outlineOf } = await import('../../../config/outline.ts');
  return outlineOf({
    directory: process.cwd(),
    environment: process.env,
    files: last.files ?? operands.filter((_, index) => isFile(index)).map(expandPath),
    flags: { ...last.flags, ...(procfile && { procfile }), ...(formation && { formation }) },
    assignments: [
      ...given('varFile').map((file) => ({ file: expandPath(file) })),
      ...given('var').flatMap((assignment) => {
        const [, name, text = ''] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
        return name ? { name, text } : [];
      }),
    ],
  });
}

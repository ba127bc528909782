// What can be written for an argument or a flag's value. Its placeholder in the usage decides, so a
// new flag such as `--skip <names>` is completed with no change here.
import type { Command } from 'commander';
import { LEVELS } from '../../../../shared/log/level.ts';
import type { Candidate, Offer } from './candidate.ts';
import { pathsFor } from './paths.ts';
import { commandsOf, type Position } from './position.ts';
import type { Fit } from './project-names.ts';
import { SHELLS } from './shells.ts';

export type Completer = (
  typed: string,
  position: Position,
  program: Command,
) => Offer | Promise<Offer>;

export const offerOf = (candidates: Candidate[]): Offer => ({ lead: '', candidates });

export const oneOf = (values: Iterable<string>): Offer =>
  offerOf([...values].map((value) => ({ value })));

export const commandNames = (program: Command): Candidate[] =>
  commandsOf(program).map((each) => ({ value: each.name(), description: each.description() }));

const nothing: Completer = () => offerOf([]);

const files: Completer = (typed) => pathsFor(typed, 'files');

const sources =
  (fit: Fit = {}): Completer =>
  async (_, position) =>
    offerOf(await (await import('./project-names.ts')).sourceNames(position, fit));

/** Completes the last item of a list with commas, and leaves out those that it has already. */
const listOf =
  (item: Completer): Completer =>
  async (typed, ...rest) => {
    const earlier = typed.slice(0, typed.lastIndexOf(',') + 1);
    const { lead, candidates } = await item(typed.slice(earlier.length), ...rest);
    const listed = earlier.split(',');
    return {
      lead: earlier + lead,
      candidates: candidates.filter(({ value }) => !listed.includes(lead + value)),
    };
  };

/**
 * The completer for each placeholder. A key that begins with a flag or a command applies only
 * there, and wins.
 */
const COMPLETERS = new Map<string, Completer>(
  Object.entries<Completer>({
    dir: (typed) => pathsFor(typed, 'folders'),
    file: files,
    files: listOf(files),
    level: () => oneOf(LEVELS),
    client: () => oneOf(['claude', 'cursor', 'vscode', 'codex']),
    shell: () => oneOf(SHELLS.keys()),
    block: async () => {
      const { describeConfig } = await import('../../../config/schema/describe.ts');
      const blocks = Object.entries(describeConfig().block_types);
      return offerOf(
        blocks.map(([value, { block }]) => ({ value, description: block.description })),
      );
    },
    'name=value': async (_, position) =>
      offerOf(await (await import('./project-names.ts')).variableNames(position)),
    name: sources(),
    names: listOf(sources()),
    job: sources({ kinds: ['job'] }),
    kernel: sources({ kinds: ['kernel'], isSingle: true }),
    'attach name': sources({ kinds: ['process', 'job', 'kernel', 'app'], isSingle: true }),
    'interrupt name': sources({ kinds: ['kernel', 'app'], isSingle: true }),
    '--as name': sources({ kinds: ['process', 'job', 'kernel'], isSingle: true }),
    '--source name': sources({ isSingle: true }),
    '--encoding name': nothing,
    'pipe name': nothing,
    'exec command': files,
    'help command': (_typed, _position, program) => offerOf(commandNames(program)),
  }),
);

/** `owner` is the flag or the command that has the placeholder. */
export function completerFor(owner: string, placeholder: string, choices?: string[]): Completer {
  if (choices) return () => oneOf(choices);
  return COMPLETERS.get(`${owner} ${placeholder}`) ?? COMPLETERS.get(placeholder) ?? nothing;
}

// This folder is Tab completion. `index.ts` prints a shell's script from `shells.ts`, and at each
// Tab that script calls `answer`, here, which is the place to start. `words.ts` splits the line,
// `position.ts` works out what the cursor is on, and `values.ts` chooses what to offer, such as
// paths or the project's names.
import type { Command, Option } from 'commander';
import { writeOut } from '../../../terminal/output.ts';
import type { Candidate, Offer } from './candidate.ts';
import { expandPath } from './paths.ts';
import { argumentAt, flagIn, positionAfter, type Position } from './position.ts';
import { SHELLS } from './shells.ts';
import { commandNames, completerFor, offerOf } from './values.ts';
import { splitWords } from './words.ts';

/** Prints what the last word of `line` can become. A message would spoil the prompt, so a fault prints nothing. */
export async function answer(
  program: Command,
  [shell = '', line = '', replaced = '']: string[],
): Promise<number> {
  const [, ...words] = splitWords(line).words;
  const typed = words.pop() ?? '';
  const position = positionAfter(words, program);
  const offer = position && (await offerAt(typed, position, program).catch(() => undefined));
  if (!offer) return 0;
  const lines = SHELLS.get(shell)?.format(narrow(offer, typed), line, replaced) ?? [];
  await writeOut(lines.map((each) => `${each}\n`).join(''));
  return 0;
}

/**
 * Keeps the candidates that continue what is typed, each once. One with a control character, which
 * a file's name may hold, is dropped.
 */
function narrow({ lead, candidates }: Offer, typed: string): Offer {
  const fitting = candidates.filter(
    ({ value }) => (lead + value).startsWith(typed) && !/\p{Cc}/u.test(value),
  );
  return { lead, candidates: [...new Map(fitting.map((each) => [each.value, each])).values()] };
}

async function offerAt(typed: string, position: Position, program: Command): Promise<Offer> {
  const { awaiting, options } = position;
  const joined = awaiting || !typed.includes('=') ? {} : flagIn(typed, options);
  const option = awaiting ?? (joined.option?.long ? joined.option : undefined);
  if (!option && typed.startsWith('-') && options.length > 0) return offerOf(flagNames(options));

  // Every path and every name is found from the folder that -C names, except that folder itself.
  const directory = position.values.get('C')?.at(-1);
  if (directory && option?.short !== '-C') process.chdir(expandPath(directory));
  if (!option) return offerOperand(typed, position, program);

  const flag = awaiting ? '' : typed.slice(0, typed.indexOf('=') + 1);
  const [, placeholder = ''] = /[<[](.+?)\.*[>\]]/.exec(option.flags) ?? [];
  const complete = completerFor(option.long ?? '', placeholder, option.argChoices);
  const { lead, candidates } = await complete(typed.slice(flag.length), position, program);
  return { lead: flag + lead, candidates };
}

function flagNames(options: Option[]): Candidate[] {
  return options.flatMap(({ long, short, description }) =>
    [long, short].flatMap((value) => (value ? { value, description } : [])),
  );
}

async function offerOperand(typed: string, position: Position, program: Command): Promise<Offer> {
  const { command, operands, mayNameCommand } = position;
  // The default command takes files, but those are offered only once no command is left to mean.
  const commands = mayNameCommand ? commandNames(program) : [];
  if (commands.some(({ value }) => value.startsWith(typed))) return offerOf(commands);

  const argument = argumentAt(command, operands.length);
  if (!argument) return offerOf([]);
  const complete = completerFor(command.name(), argument.name(), argument.argChoices);
  const { lead, candidates } = await complete(typed, position, program);
  return { lead, candidates: candidates.filter(({ value }) => !operands.includes(lead + value)) };
}

// Reads an unfinished command line against the program's own commands and flags.
import type { Argument, Command, Option } from 'commander';

const DEFAULT_COMMAND = 'start';

/** What the words before the cursor have settled. */
export interface Position {
  /** The command that is named, or else the default one. */
  command: Command;
  /** Nothing has chosen a command yet, so the next word may name one. */
  mayNameCommand: boolean;
  /** The flags that can come here. There are none after `--`. */
  options: Option[];
  /** The flag whose value comes next. */
  awaiting?: Option;
  /** The values that flags have been given, by the flags' attribute names. */
  values: Map<string, string[]>;
  operands: string[];
}

export const commandsOf = (program: Command): Command[] =>
  program.createHelp().visibleCommands(program);

/** The argument of a command that its operand at `index` fills. */
export function argumentAt({ registeredArguments }: Command, index: number): Argument | undefined {
  const last = registeredArguments.at(-1);
  return registeredArguments[index] ?? (last?.variadic ? last : undefined);
}

/** The flag in a word, and the value that is joined to it, as in `--only=api` or `-Cdir`. */
export function flagIn(word: string, options: Option[]): { option?: Option; value?: string } {
  // The program also takes Terraform's `-var` and `-var-file`.
  const [, flag, value] =
    /^(--[^=]+|-var(?:-file)?)(?:=(.*))?$/s.exec(word) ?? /^(-.)(.+)?$/s.exec(word) ?? [];
  const option = options.find(
    ({ long, short }) => flag && (flag === short || flag === long || `-${flag}` === long),
  );
  return { option, value };
}

/**
 * Reads the words between the program's name and the cursor. Returns undefined if the program lacks
 * the default command.
 */
export function positionAfter(words: string[], program: Command): Position | undefined {
  const commands = commandsOf(program);
  const named = (name: string): Command | undefined =>
    commands.find((each) => [each.name(), ...each.aliases()].includes(name));
  const optionsOf = (command: Command): Option[] =>
    [command, program].flatMap((each) => each.createHelp().visibleOptions(each));

  const command = named(DEFAULT_COMMAND);
  if (!command) return undefined;
  const position: Position = {
    command,
    mayNameCommand: true,
    options: optionsOf(command),
    values: new Map(),
    operands: [],
  };
  const give = (option: Option, value: string): void => {
    const name = option.attributeName();
    position.values.set(name, [...(position.values.get(name) ?? []), value]);
  };

  let hasFlags = true;
  for (const word of words) {
    if (position.awaiting) {
      give(position.awaiting, word);
      position.awaiting = undefined;
    } else if (hasFlags && word === '--') {
      hasFlags = position.mayNameCommand = false;
      position.options = [];
    } else if (hasFlags && /^-./.test(word)) {
      const { option, value } = flagIn(word, position.options);
      // A flag that is not the program's own belongs to the default command, and so chooses it.
      if (!option || !program.options.includes(option)) position.mayNameCommand = false;
      if (option?.required && value === undefined) position.awaiting = option;
      else if (option && value !== undefined) give(option, value);
    } else {
      const chosen = position.mayNameCommand ? named(word) : undefined;
      position.mayNameCommand = false;
      if (chosen) Object.assign(position, { command: chosen, options: optionsOf(chosen) });
      else position.operands.push(word);
    }
  }
  return position;
}

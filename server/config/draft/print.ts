// Writes a draft as the text of a jaffle.hcl.
import { printString } from '../../../shared/hcl/printer.ts';
import { startsByItself, type DraftSource, type Finding } from './kind.ts';

const HEADER = `# Run this with "jaffle". Edits apply while it runs, and "jaffle schema" lists what can go here.
# Settings that are only yours belong in jaffle.local.hcl.
`;

const EXAMPLE = `process "app" {
  command = "echo Put your own command in jaffle.hcl"

  # Restart it when a file changes.
  # watch { patterns = ["src/**"] }
}
`;

type Attribute = [key: string, value: string | false | undefined];

/**
 * Replaces line breaks and control characters with spaces. A name from the project could otherwise
 * end a comment, or send a command to the terminal.
 */
export const oneLine = (text: string): string => text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');

const printComment = (text: string | undefined): string => (text ? `# ${oneLine(text)}\n` : '');

const printList = (items: string[]): string => `[${items.map(printString).join(', ')}]`;

export function printConfig(findings: Finding[]): string {
  if (findings.length === 0) return `${HEADER}\n${EXAMPLE}`;
  const dotenv = findings.find((finding) => finding.dotenv)?.dotenv;
  const parts = findings.flatMap(({ what, file, sources, footnote }) => [
    printComment(`From ${file}, ${what}.`),
    // Blocks in a row that have the same comment share it.
    ...sources.map(
      (source, index) =>
        printComment(source.comment === sources[index - 1]?.comment ? '' : source.comment) +
        printBlock(source),
    ),
    printComment(footnote),
  ]);
  return [HEADER, dotenv && `dotenv = ${printList(dotenv)}\n`, ...parts].filter(Boolean).join('\n');
}

function printBlock(source: DraftSource): string {
  const { type, name, command, cwd, port, copies = 1, dependsOn = [], stopCommand } = source;
  const { stopSeconds, readyCommand, watch } = source;
  const hasCopies = copies > 1 && port !== undefined;
  const ports = Array.from(
    { length: copies },
    (_, copy) => `"${copy + 1}" = ${(port ?? 0) + copy}`,
  );
  const ps = hasCopies ? `"${name}.\${each.key}"` : printString(`${name}.1`);
  const lines = aligned([
    ['for_each', hasCopies && `{ ${ports.join(', ')} }`],
    ['command', printString(command)],
    ['stop_command', stopCommand && printString(stopCommand)],
    ['stop_timeout', stopSeconds?.toString()],
    ['cwd', cwd !== '.' && printString(cwd)],
    ['tty', source.tty && 'true'],
    ['port', hasCopies ? 'each.value' : port?.toString()],
    // foreman gives each process its name in $PS.
    ['env', /\$\{?PS\b/.test(command) && `{ PS = ${ps} }`],
    ['depends_on', dependsOn.length > 0 && printList(dependsOn.map((each) => each.name))],
    ['autostart', printAutostart(source)],
  ]);
  if (readyCommand) lines.push(`ready { command = ${printString(readyCommand)} }`);
  if (watch?.ignored) {
    const inner = aligned([
      ['patterns', printList(watch.patterns)],
      ['ignore_patterns', printList(watch.ignored)],
    ]);
    lines.push('watch {', ...inner.map((line) => `  ${line}`), '}');
  } else if (watch) {
    lines.push(`watch { patterns = ${printList(watch.patterns)} }`);
  }
  if (source.logsToStderr) lines.push('logger { stderr_level = "info" }');
  return `${type} ${printString(name)} {\n${lines.map((line) => `  ${line}\n`).join('')}}\n`;
}

/** The value of a source's `autostart` attribute, or false where the default is right. */
function printAutostart(source: DraftSource): string | false {
  if (source.type === 'job') return startsByItself(source) && 'true';
  return !startsByItself(source) && `false # Remove this line, or run: jaffle up ${source.name}`;
}

/** A line for each attribute that has a value, with the equals signs in a column. */
function aligned(attributes: Attribute[]): string[] {
  const given = attributes.filter(([, value]) => value);
  const width = Math.max(...given.map(([key]) => key.length));
  return given.map(([key, value]) => `${key.padEnd(width)} = ${value}`);
}

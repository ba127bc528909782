import { nextLine, whileMatching } from '../blocks.ts';
import { exception, notice, type Format } from '../format.ts';

export const elixir: Format = {
  openings: [
    exception(/^\s*\*\* \((?:[A-Z][\w.]*|exit|throw|stop|EXIT[^)]*)\) /),
    notice('error', /^== Compilation error in file /, { block: nextLine }),
    notice('error', /^=(?:ERROR|CRASH|SUPERVISOR) REPORT====/, {
      block: whileMatching(/^(?!=).*\S/),
    }),
    // Since Elixir 1.15 the compiler indents its messages.
    notice('error', /^ {4}error: \w+ \w+ /),
    notice('warning', /^ {4}warning: \w+ /),
  ],
  frames: [
    /^ {4,}(?:\([\w.]+ [\w.-]+\) )?(?<file>[\w./-]+\.(?:exs?|erl|h?eex)):(?<line>\d+): (?<name>.*)$/,
  ],
  continuations: [
    /^(?:Last message(?: \(from .*\))?: |State: |Client #PID<|Function: |Request: [A-Z]+ \/|Server: \S+:\d+ \()/,
  ],
};

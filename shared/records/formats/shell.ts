// What a shell, or the system, says when a command cannot run or has crashed.
import { paragraph } from '../blocks.ts';
import { notice, type Format } from '../format.ts';

export const shell: Format = {
  openings: [
    notice(
      'error',
      /^[\w./-]+: (?:(?:line )?\d+: )?(?:[^{].*: )?(?:(?:command )?not found|Permission denied|No such file or directory|unbound variable|Address already in use)$/,
    ),
    notice('error', /^[\w./-]+: (?:line )?\d+: (?:[Ss]yntax error|cannot |can't )/),
    notice(
      'critical',
      /^(?:Segmentation fault|Bus error|Illegal instruction|Aborted \(core|terminate called )/,
    ),
    notice('error', /^[^\s:]+: [\w./-]+:\d+: .*: Assertion `.*' failed\.$/),
    notice('critical', /^\*\*\* FATAL /, { block: paragraph }),
  ],
  // Bash quotes the line that it could not read.
  continuations: [/^[\w./-]+: line \d+: `/],
};

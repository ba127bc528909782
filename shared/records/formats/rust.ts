import { nextLine } from '../blocks.ts';
import { exception, notice, type Format } from '../format.ts';

export const rust: Format = {
  openings: [
    exception(/^thread '.*' (?:\(\d+\) )?panicked at \S+:$/, { block: nextLine }),
    exception(/^thread '.*' (?:\(\d+\) )?(?:panicked at |has overflowed)/),
    notice('error', /^error\[E\d+\]: /),
    // Cargo reports its progress on standard error.
    notice(
      'info',
      /^ {1,8}(?:Compiling|Checking|Finished|Running|Download(?:ing|ed)|Updating|Locking|Blocking|Doc-tests) \S/,
    ),
  ],
  frames: [/^ +\d+: +(?:0x[\da-f]+ - )?(?:<.*>|\w+)(?:::.+)$/],
  continuations: [/^(?:(?:note|help)(?:\[\w+\])?: |[Ss]tack backtrace:$|\.\.\.(?: |$))/],
};

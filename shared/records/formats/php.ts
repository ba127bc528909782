import { notice, type Format } from '../format.ts';

export const php: Format = {
  openings: [
    notice('critical', /^(?:PHP )?Fatal error: /),
    notice('error', /^(?:PHP )?Parse error: /),
    notice(
      'warning',
      /^(?:PHP (?:Warning|Deprecated|Notice): |(?:Deprecated|Notice): .* on line \d+$)/,
    ),
  ],
  frames: [/^#\d+ (?:(?<file>[^\s(]+)\((?<line>\d+)\): .*|\{main\}|\[internal function\]: .*)$/],
  continuations: [/^(?:Stack trace:$|\[stacktrace\]$|PHP (?:Stack trace:| +\d+\. ))/],
  trailers: [/^(?:Next [\w\\]+: |\[previous exception\] |"\} ?(?:\[\])? ?$)/],
};

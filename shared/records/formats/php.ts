import { notice, type Format } from '../format.ts';

export const php: Format = {
  openings: [
    // PHP's own server writes its routine lines to standard error.
    notice('info', /^(?:\S+:\d+ (?:Accepted|Closing)|PHP \S+ Development Server .* started)$/),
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

import { messageBeforeFrames } from '../blocks.ts';
import { exception, notice, type Format } from '../format.ts';

export const ruby: Format = {
  openings: [
    exception(/^(?:[^\s:]+|<internal:\S+>):\d+:in [`'][^']*': /, { block: messageBeforeFrames }),
    exception(/^[^\s:]+(?:: [^\s:]+)?:\d+: syntax errors?\b/),
    // Rails, and then Sinatra and Puma.
    exception(/^(?:[A-Z]\w*(?:::[A-Z]\w*)+|[A-Z]\w*(?:Error|Exception)) \(.*(?:\):|[^)])$/),
    exception(/^[A-Z][\w:]*(?:Error|Exception|NotFound) - .*:$/),
    exception(/^[A-Z]\w*(?:::[A-Z]\w*)*::\w*(?:Error|Exception|Invalid|NotFound): /),
    notice('error', /^(?:Rack app .*#<|rails aborted!|rake aborted!)/),
    // Rails indents these under "Processing by", but each is an event of its own.
    notice('debug', /^ {2}(?:[A-Z][\w:]*(?: [A-Z][\w?]*)*) \(\d+\.\dms\) /),
    notice('info', /^ {2}Render(?:ing|ed) /),
  ],
  frames: [
    /^\s*(?:from |# )?(?:[\w-]+ \([\w.]+\) )?(?<file>[^\s:]+|<internal:[^>]*>):(?<line>\d+):in [`'](?<name>[^']*)'$/,
  ],
  trailers: [/^(?:Caused by:|Information for(?: cause)?: )/],
};

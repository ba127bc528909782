import { messageBeforeFrames } from '../blocks.ts';
import { entry, notice, type Format } from '../format.ts';

export const go: Format = {
  openings: [
    notice('critical', /^(?:panic|fatal error): /),
    entry('error', /^(?:http2?: panic serving |WARNING: DATA RACE)/),
    // Gin prints the request, and then the panic.
    notice('error', /^\S+ - \S+ panic recovered:/, { block: messageBeforeFrames }),
    // The compiler and vet give a column, which the log package never does.
    notice('error', /^(?:vet: )?[^\s:]+\.go:\d+:\d+: /),
  ],
  frames: [/^\t?(?<file>[^\s:]+\.(?:go|s)):(?<line>\d+)(?: \+0x[\da-f]+.*| \(0x[\da-f]+\))?$/],
  continuations: [
    // A function, on the line before its place. Its package tells it from a file's name.
    /^(?:(?:main|runtime|testing|sync|reflect|time|os|io|net)\.\S+|[\w.-]+\/[\w./-]+\.(?:\(\*?\w+|[A-Z]|\w{5})\S*)(?:\(.*\))?$/,
    /^(?:[\w./-]+\.[\w.()*[\]]+|panic)\((?:\.\.\.|[{}\da-fx?, .]*)\)$/,
    /^(?:created by \S|\[signal SIG|\.\.\.\d* ?(?:additional )?frames elided)/,
  ],
  trailers: [/^(?:goroutine \d+ .*\[.*\]:$|exit status \d+$|runtime stack:$)/],
};

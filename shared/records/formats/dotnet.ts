import { deeperThan } from '../blocks.ts';
import { entry, exception, type Format } from '../format.ts';

export const dotnet: Format = {
  openings: [
    // The console logger has the category on the first line, and all else indented under it.
    entry('error', /^fail: \S+\[\d+\]/, { block: deeperThan(3) }),
    exception(/^(?:Unhandled [Ee]xception[.:] ?|\[ERROR\] FATAL UNHANDLED EXCEPTION: )/),
  ],
  frames: [
    /^\s+at (?<name>[\w.<>$`|+[\],]+) ?\([^:]*\)(?: [[<]0x.*?[\]>])?(?: in (?<file>.+?):(?:line )?(?<line>\d+))? ?$/,
  ],
  continuations: [/^\s*(?:---> |--- End of )/],
};

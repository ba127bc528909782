// Finds `path:line` in text, in the ways that programs write it.

/** A place as a log names it. The path may be relative, a URL, or of another machine. */
export interface WrittenPlace {
  path: string;
  line?: number;
  column?: number;
  /** The function, from which the folder of a Java file can be told. */
  name?: string;
}

export interface FoundPlace extends WrittenPlace {
  /** Where it stands in the text. */
  start: number;
  end: number;
}

/** A longer line is searched only this far. */
const MAX_LENGTH = 2000;

const FILE =
  /(?:[\w@~$+%[\]().-]*\/)*[\w@$+%[\]-][\w@$+%[\].-]*\.[A-Za-z][A-Za-z\d+]{0,7}|(?:[\w.-]*\/)*[A-Z][a-z]+file/
    .source;
const URL_START = /(?:[a-z-]+:\/\/[\w.:-]*)?/.source;

const PLACE = new RegExp(
  [
    // Python, whose path is in quotes and so may have blanks.
    /(?<=File ")(?<quoted>[^"]+)", line (?<quotedLine>\d+)/.source,
    // An absolute path in a frame's parentheses may have blanks too.
    /(?<=\()(?<spaced>(?:file:\/\/)?\/[^():]* [^():]*\.\w+):(?<spacedLine>\d+):(?<spacedColumn>\d+)/
      .source,
    `(?<![\\w@~$+%/.\\\\-])(?!-*[([])(?<path>${URL_START}(?:${FILE}))(?:\\?[\\w=&.-]*)?` +
      /(?::(?:line )?|\(|:\[| on line |, line |: line |: (?=\d+: )| \((?=\d+:\d+\))| (?=\d+:\d+(?:-|$| {2})))(?<line>\d+)(?:[:,](?<column>\d+))?/
        .source,
  ].join('|'),
  'g',
);

/** `example.com:443` is a host and a port. */
const HOST = /^(?:[a-z]+:\/\/)?[\w.-]+\.(?:com|org|net|io|dev|app|test|local|internal|localhost)$/;

export function placesIn(line: string): FoundPlace[] {
  const text = line.slice(0, MAX_LENGTH);
  if (!/[a-z](?:[:("?]| on | \(?\d|, line)/.test(text)) return [];
  return [...text.matchAll(PLACE)].flatMap(({ 0: found, index, groups = {} }) => {
    const path = groups.quoted ?? groups.spaced ?? groups.path ?? '';
    if (HOST.test(path)) return [];
    const column = groups.spacedColumn ?? groups.column;
    const name = /(?:^|[ /])([\w$.]+)\($/.exec(text.slice(Math.max(0, index - 200), index))?.[1];
    return {
      path,
      line: Number(groups.quotedLine ?? groups.spacedLine ?? groups.line),
      column: column ? Number(column) : undefined,
      name,
      start: index,
      end:
        index +
        found.length +
        (found.includes('(', path.length) && text[index + found.length] === ')' ? 1 : 0),
    };
  });
}

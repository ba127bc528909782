// Enough of TOML to read a Cargo.toml: its tables, and the plain values under each key.
import type { SourceFile } from '../../../shared/hcl/diagnostic.ts';
import { failToParse } from './data-files.ts';

export interface TomlTable {
  /** Such as `package` or `dependencies.serde`. Each `[[bin]]` is a table of its own. */
  name: string;
  /** The words and strings of each value, without the brackets and commas between them. */
  values: Map<string, string[]>;
}

const TOKEN =
  /#.*|"""(?:\\[^]|[^\\])*?"{3,5}|'''[^]*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|[^\s"'#=,[\]{}]+|\n|\S/g;

const unquoted = (token: string): string => token.replace(/^("""|'''|"|')([^]*)\1$/, '$2');

export function readToml(file: SourceFile): TomlTable[] {
  let table: TomlTable = { name: '', values: new Map() };
  const tables = [table];
  for (const { tokens, start } of statementsIn(file)) {
    const equals = tokens.indexOf('=');
    const words = (some: string[]): string[] =>
      some.filter((token) => !/^[=,[\]{}]$/.test(token)).map(unquoted);
    if (tokens[0] === '[')
      tables.push((table = { name: words(tokens).join(''), values: new Map() }));
    else if (equals > 0 && equals < tokens.length - 1)
      table.values.set(words(tokens.slice(0, equals)).join(''), words(tokens.slice(equals)));
    else failToParse(file, 'TOML', 'this line is neither [table] nor key = value', start);
  }
  return tables;
}

/** A statement ends with its line, unless a bracket is still open. */
function* statementsIn(file: SourceFile): Generator<{ tokens: string[]; start: number }> {
  let tokens: string[] = [];
  let start = 0;
  const open: number[] = [];
  for (const { 0: token, index } of `${file.text}\n`.matchAll(TOKEN)) {
    if (token === '"' || token === "'")
      failToParse(file, 'TOML', 'this quote is not closed', index);
    if (token === '[' || token === '{') open.push(index);
    if (token === ']' || token === '}') open.pop();
    if (tokens.length === 0) start = index;
    if (token !== '\n' && !token.startsWith('#')) tokens.push(token);
    if (token === '\n' && open.length === 0 && tokens.length > 0) {
      yield { tokens, start };
      tokens = [];
    }
  }
  if (open.length > 0) failToParse(file, 'TOML', 'this bracket is not closed', open[0]);
}

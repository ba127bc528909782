// Each file in this folder recognises the output of one family of programs. Most export a `Format`,
// a set of patterns in the terms of ../format.ts, and are listed below; rust.ts is a short one to
// start with. The others export functions or a class that the reader calls directly, for formats
// such as JSON, logfmt and access logs.

import type { Format } from '../format.ts';
import { compilers } from './compilers.ts';
import { dotnet } from './dotnet.ts';
import { elixir } from './elixir.ts';
import { go } from './go.ts';
import { javascriptTools } from './javascript-tools.ts';
import { javascript } from './javascript.ts';
import { prettyJson } from './json.ts';
import { jvm } from './jvm.ts';
import { php } from './php.ts';
import { python } from './python.ts';
import { ruby } from './ruby.ts';
import { rust } from './rust.ts';
import { shell } from './shell.ts';
import { testRunners } from './test-runners.ts';

/**
 * The formats that patterns describe. Where two openings match a line, the earlier one counts, so
 * JavaScript's, which takes any `SomeError: message`, comes late.
 */
export const FORMATS: Format[] = [
  testRunners,
  python,
  ruby,
  go,
  rust,
  jvm,
  dotnet,
  php,
  elixir,
  compilers,
  javascriptTools,
  javascript,
  shell,
  prettyJson,
];

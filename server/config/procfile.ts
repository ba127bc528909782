import type { Entry, Expression } from '../../shared/hcl/ast.ts';
import {
  attempt,
  fail,
  type Diagnostic,
  type SourceFile,
  type SourceRange,
} from '../../shared/hcl/diagnostic.ts';
import type { Value } from '../../shared/hcl/values.ts';
import { toExpression } from '../../shared/hcl/walk.ts';
import { isAirPlayOn } from './airplay.ts';

/** foreman's numbering: from `$PORT` or 5000, a hundred apart. */
const FIRST_PORT = 5000;
const PORT_STEP = 100;

export interface PlainProcess {
  name: string;
  command: string;
  port?: number;
  range?: SourceRange;
}

export function isProcfile(name: string): boolean {
  return /(?:^|[/.])procfile(?:[.-][^/]*)?$/i.test(name) && !/\.(?:hcl|json)$/.test(name);
}

export function parseProcfile(
  file: SourceFile,
  environment: NodeJS.ProcessEnv,
  diagnostics: Diagnostic[],
): PlainProcess[] {
  const firstPort = Number(environment.PORT) || FIRST_PORT;
  const processes: PlainProcess[] = [];
  for (const { 0: line, index: start } of file.text.matchAll(/[^\n]+/g)) {
    if (/^\s*(?:#|$)/.test(line)) continue;
    const range = { file, start, end: start + line.length };
    attempt(diagnostics, () => {
      const [, name, command] = /^([\w-]+)\s*:\s*(\S.*)$/s.exec(line.trim()) ?? [];
      if (!name || !command) {
        const remedy = 'Write it like "web: npm start", with letters, digits, - and _ in the name.';
        fail('This line is not "name: command"', remedy, range);
      }
      processes.push({ name, command, port: firstPort + PORT_STEP * processes.length, range });
    });
  }
  if (processes[0] && !Number(environment.PORT)) avoidAirPlay(processes[0], diagnostics);
  return processes;
}

/** A Mac has the first port in use from the start. The other processes keep their usual ports. */
function avoidAirPlay(first: PlainProcess, diagnostics: Diagnostic[]): void {
  if (!isAirPlayOn(FIRST_PORT)) return;
  first.port = FIRST_PORT + 1;
  diagnostics.push({
    severity: 'warning',
    title: `AirPlay has port ${FIRST_PORT}, so "${first.name}" gets ${first.port}`,
    remedy: 'To choose another, set PORT in .env. Or turn off AirPlay Receiver in System Settings.',
    range: first.range,
  });
}

/** The body of a config with these processes. Their commands are the shell's, and not templates. */
export function bodyOf(processes: PlainProcess[]): Expression {
  const entries = processes.map(({ name, command, port, range }): Entry => {
    const attributes = new Map<string, Value>([['command', command]]);
    if (port !== undefined) attributes.set('port', port);
    return {
      key: toExpression('process', range),
      value: toExpression(new Map([[name, attributes]]), range),
    };
  });
  return { kind: 'map', entries };
}

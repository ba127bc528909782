import type { Entry, Expression } from '../../../shared/hcl/ast.ts';
import {
  attempt,
  fail,
  type Diagnostic,
  type SourceFile,
  type SourceRange,
} from '../../../shared/hcl/diagnostic.ts';
import { parseExpression } from '../../../shared/hcl/parse.ts';
import type { Value } from '../../../shared/hcl/values.ts';
import { toExpression } from '../../../shared/hcl/walk.ts';
import { isAirPlayOn } from '../specs/airplay.ts';

/** foreman's numbering: from `$PORT` or 5000, a hundred apart. */
const FIRST_PORT = 5000;
const PORT_STEP = 100;

export interface PlainProcess {
  name: string;
  command: string;
  port?: number;
  /** How many copies run. With 0, the process is listed but not started. */
  copies?: number;
  stopSeconds?: number;
  range?: SourceRange;
}

export function isProcfile(name: string): boolean {
  return /(?:^|[/.])procfile(?:[.-][^/]*)?$/i.test(name) && !/\.(?:hcl|json)$/.test(name);
}

/** `chosenPort` is the first process's, if the user has chosen one. */
export function parseProcfile(
  file: SourceFile,
  chosenPort: number,
  diagnostics: Diagnostic[],
): PlainProcess[] {
  const firstPort = chosenPort || FIRST_PORT;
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
  if (processes[0] && !chosenPort) avoidAirPlay(processes[0], diagnostics);
  return processes;
}

/**
 * Moves the first process off port 5000 if a Mac's AirPlay has it. The other processes keep their
 * usual ports.
 */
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

/** The attributes of a process. Copies are numbered from 1 and have ports in a row, as in foreman. */
function attributesOf({ command, port, copies = 1, stopSeconds, range }: PlainProcess): Entry[] {
  const written = new Map<string, Value>([['command', command]]);
  const computed = new Map<string, Expression>();
  if (stopSeconds !== undefined) written.set('stop_timeout', stopSeconds);
  if (copies === 0) written.set('autostart', false);
  if (port !== undefined && copies > 1) {
    written.set(
      'for_each',
      new Map(Array.from({ length: copies }, (_, copy) => [String(copy + 1), port + copy])),
    );
    computed.set('port', parseExpression({ name: 'Procfile', text: 'each.value' }));
  } else if (port !== undefined) {
    written.set('port', port);
  }
  for (const [key, value] of written) computed.set(key, toExpression(value, range));
  return [...computed].map(([key, value]) => ({ key: toExpression(key, range), value }));
}

/** The body of a config with these processes. Their commands are the shell's, and not templates. */
export function bodyOf(processes: PlainProcess[]): Expression {
  const entries = processes.map((process): Entry => {
    const { name, range } = process;
    const block: Expression = { kind: 'map', entries: attributesOf(process), range };
    return {
      key: toExpression('process', range),
      value: { kind: 'map', entries: [{ key: toExpression(name, range), value: block }], range },
    };
  });
  return { kind: 'map', entries };
}

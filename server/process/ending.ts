import { constants } from 'node:os';

/** How a run ended. */
export type Ending =
  | { kind: 'exited'; code: number }
  | { kind: 'signalled'; signal: number }
  | { kind: 'disconnected' }
  | { kind: 'unstartable'; reason: string; code: number };

/** The exit codes by which a shell says that it could not run a command. */
const SHELL_HINTS: Record<number, string> = {
  126: ': a command is not executable. Run chmod +x on it',
  127: ': a command was not found. Install it, or correct "command" or PATH',
};

export function exitCodeOf(ending: Ending): number {
  // As ssh itself says it.
  if (ending.kind === 'disconnected') return 255;
  return ending.kind === 'signalled' ? 128 + ending.signal : ending.code;
}

export function describeEnding(ending: Ending): string {
  switch (ending.kind) {
    case 'exited':
      return `exited with code ${ending.code}${SHELL_HINTS[ending.code] ?? ''}`;
    case 'signalled': {
      const known = Object.entries(constants.signals).find(
        ([, number]) => number === ending.signal,
      );
      return `ended by ${known?.[0] ?? `signal ${ending.signal}`}`;
    }
    case 'disconnected':
      return 'the connection was lost';
    case 'unstartable':
      return `cannot start: ${ending.reason}`;
  }
}

import { constants } from 'node:os';
import { shellHint } from './shell-hint.ts';

/** How a run ended. */
export type Ending =
  | { kind: 'exited'; code: number }
  | { kind: 'signalled'; signal: number }
  | { kind: 'disconnected' }
  | { kind: 'unstartable'; reason: string; code: number };

export function exitCodeOf(ending: Ending): number {
  // 255 is the code that ssh itself exits with when a connection is lost.
  if (ending.kind === 'disconnected') return 255;
  return ending.kind === 'signalled' ? 128 + ending.signal : ending.code;
}

/** Words how a run ended. `hint` adds advice for an exit code. */
export function describeEnding(ending: Ending, hint = shellHint): string {
  switch (ending.kind) {
    case 'exited':
      return `exited with code ${ending.code}${hint(ending.code)}`;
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

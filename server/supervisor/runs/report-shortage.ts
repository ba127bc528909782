import type { RunContext } from './run-context.ts';

/** Says, in a source's log and in its state, that it has to wait for file descriptors. */
export function reportShortage({ note, awaiting }: RunContext): (description: string) => void {
  return (description) => {
    note(`waiting to start: ${description}`, 'warning');
    awaiting('file descriptors, which "ulimit -n" limits');
  };
}

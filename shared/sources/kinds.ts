// This folder answers the questions about sources that the page, the terminal and the commands
// share. Start here, with what differs between the kinds of source; condition.ts, groups.ts and
// ports.ts cover a source's health, groups and ports. A new kind is a row here, a file that runs
// it, and a row for that file in `server/supervisor/runs/run-source.ts`.

interface Traits {
  /** For a kind that is not in the config and is started from outside, a sentence that says how. */
  startedBy?: string;
  /** The source only passes on what others write, so `--exit-when-done` does not wait for it. */
  isPassive?: boolean;
  /** A user can attach to the source, and type. */
  takesInput?: boolean;
}

const KINDS = {
  process: { takesInput: true },
  job: { takesInput: true },
  kernel: { takesInput: true },
  app: { takesInput: true },
  tail: { isPassive: true },
  pipe: { startedBy: 'Only "jaffle pipe" can start this source. Run that again.' },
  service: { isPassive: true, startedBy: 'This source starts when its program sends telemetry.' },
} satisfies Record<string, Traits>;

export type SourceKind = keyof typeof KINDS;

/** A watchdog is an app that the server runs itself. */
export const traitsOf = ({ kind }: { kind: SourceKind | 'watchdog' }): Traits =>
  KINDS[kind === 'watchdog' ? 'app' : kind] ?? {};

export const isFromOutside = (source: { kind: SourceKind | 'watchdog' }): boolean =>
  traitsOf(source).startedBy !== undefined;

// This folder has the keys and the status line of a project that runs in the foreground. Start with
// `Controls`, here, which takes keys from `keyboard.ts`, looks them up in `bindings.ts` and runs
// them in `actions.ts`. It draws either `status-line.ts` or one of `dialogs.ts` under the log. The
// log itself stays in the terminal's own scrollback, and only those few rows are ever drawn again.
import type { Key } from 'node:readline';
import { messageOf } from '../../../shared/wording/errors.ts';
import { DETACH_KEY } from '../attachment.ts';
import type { Footer } from '../footer.ts';
import type { Filter, LiveLog } from '../live-log.ts';
import { warn, writeOut } from '../output.ts';
import { linkToFile } from '../place-links.ts';
import { Actions, type Screen, type RunningProject } from './actions.ts';
import { BINDINGS, helpRows } from './bindings.ts';
import { isEnter, type Dialog } from './dialogs.ts';
import { signalOwnJob } from '../job-control.ts';
import { Keyboard } from './keyboard.ts';
import { fitted, painted, type Row } from './row.ts';
import { statusRows, type Status } from './status-line.ts';

const [CTRL_C, CTRL_S, CTRL_BACKSLASH] = ['\x03', '\x13', '\x1c'];

/** A key that closely follows Escape arrives as if Alt were held. In a dialog, some of those edit by word. */
const AFTER_ESCAPE = /^\x1b.$/su;
const BY_WORD = /^\x1b[bfd\x7f]$/;

/** For a terminal that does not know its size. */
const USUAL_SIZE = { columns: 80, rows: 24 };

/** The rows that the earlier lines of a new filter leave for its heading and the status. */
const RESERVED_ROWS = 7;

function describe({ only, query }: Filter): string {
  const what = only ? `only ${only.join(', ')}` : 'all sources';
  return query ? `${what}, matching ${query}` : what;
}

export class Controls implements Screen {
  filter: Filter = {};
  private dialog: { open: Dialog; onEscape?: () => void } | undefined;
  /** Resumes the log. It is set only while Ctrl-S has paused it. */
  private resume: (() => void) | undefined;
  private drawn = '';
  private readonly closing = new AbortController();
  private readonly actions: Actions;
  private readonly keyboard: Keyboard;

  constructor(
    private readonly project: RunningProject,
    private readonly log: LiveLog,
    private readonly footer: Footer,
    readonly color: boolean,
  ) {
    this.actions = new Actions(project, this);
    this.keyboard = new Keyboard({
      onKey: (key, isPasted) => {
        this.press(key, isPasted);
        void this.draw();
      },
      onChange: () => this.draw(),
    });
    project.subscribe(() => void this.draw());
    process.stdout.on('resize', () => void this.draw(true));
    this.keyboard.take();
  }

  /** Gives the terminal back. The log goes on, without keys or a status line. */
  close(): void {
    this.closing.abort();
    this.resume?.();
    void this.keyboard.close();
  }

  open(dialog: Dialog | undefined, onEscape?: () => void): void {
    this.dialog = dialog && { open: dialog, onEscape };
  }

  narrow({ only, query }: Filter): void {
    if (describe({ only, query }) === describe(this.filter)) return;
    const filter = (this.filter = { only, query });
    const count = Math.max(3, this.size.rows - RESERVED_ROWS);
    const show = (lines: string): void => {
      const text = `── Showing ${describe(filter)}. ${lines ? 'The last lines:' : 'No recent line is like that.'}`;
      this.actions.printRows([[], [{ text, style: 'bold' }]]);
      this.print(lines);
    };
    this.attempt(this.log.narrow(filter, count, show));
  }

  print(text: string): void {
    void this.footer.print(text);
  }

  lend(use: (leave: AbortSignal) => Promise<unknown>): void {
    const { signal } = this.closing;
    // A prompt knows nothing of a project that stops, so the log does not wait for it then.
    const closed = new Promise((resolve) => signal.addEventListener('abort', resolve));
    const alone = async (): Promise<void> => {
      await this.footer.remove();
      await Promise.race([use(signal), closed]);
    };
    this.attempt(this.keyboard.lend(() => this.log.hold(alone)));
  }

  attempt(work: Promise<unknown>): void {
    work.catch((error) => this.closing.signal.aborted || warn(messageOf(error)));
  }

  private get size(): typeof USUAL_SIZE {
    const { columns, rows } = process.stdout;
    return { columns: columns || USUAL_SIZE.columns, rows: rows || USUAL_SIZE.rows };
  }

  private press(key: Key, isPasted: boolean): void {
    const { dialog, resume } = this;
    const { sequence = '' } = key;
    // A pasted line break must not send half of what was pasted.
    if (isPasted) return dialog?.open.press(/\p{Cc}/u.test(sequence) ? { sequence: ' ' } : key);
    if (AFTER_ESCAPE.test(sequence) && !(dialog && BY_WORD.test(sequence))) {
      this.press({ name: 'escape' }, false);
      return this.press({ ...key, meta: false, sequence: sequence.slice(1) }, false);
    }
    // As with "jaffle attach", Ctrl-C detaches from a process on pipes. Anywhere else it stops the project.
    if (sequence === CTRL_C && !dialog?.onEscape) return signalOwnJob('SIGINT');
    if (sequence === CTRL_BACKSLASH) return signalOwnJob('SIGQUIT');
    if (sequence === CTRL_S) return this.pause();
    resume?.();
    if (key.name === 'escape' || sequence === DETACH_KEY || sequence === CTRL_C) {
      this.open(undefined);
      if (dialog) dialog.onEscape?.();
      else if (!resume) this.narrow({});
    } else if (dialog) {
      dialog.open.press(key);
    } else if (sequence === '?' || sequence === 'h') {
      this.actions.printRows(helpRows(this.project.link, this.size.columns));
    } else if (isEnter(key)) {
      // Many people press Enter to mark a place in a log.
      if (!resume) this.print('\n');
    } else {
      const work = BINDINGS.find((binding) => binding.key === sequence)?.act?.(this.actions);
      if (work) this.attempt(work);
    }
  }

  private pause(): void {
    if (this.resume) return;
    const resumed = new Promise<void>((resolve) => {
      this.resume = () => {
        this.resume = undefined;
        resolve();
      };
    });
    this.attempt(this.log.hold(() => resumed));
  }

  private draw(isForced = false): Promise<unknown> {
    // The last column is left free, since some terminals wrap a row that fills it.
    const width = this.size.columns - 1;
    const rows = this.keyboard.isReading ? this.rows(width) : [];
    const lines = rows.map((row) => painted(fitted(row, width), this.color));
    const text = lines.join('\n');
    if (text === this.drawn && !(isForced && text)) return Promise.resolve();
    this.drawn = text;
    // A dialog draws a caret of its own.
    void writeOut(this.dialog && text ? '\x1b[?25l' : '\x1b[?25h');
    return this.footer.setStatus(lines);
  }

  private rows(width: number): Row[] {
    const { project, dialog } = this;
    if (dialog) return dialog.open.rows(width, this.size.rows - 2);
    const status: Status = {
      sources: project.sources(),
      problems: project.problems(),
      link: project.link,
      notice: this.notice,
      linkToPlace: ({ file, ...place }) => {
        const places = project.places();
        return file && places ? linkToFile(places, file, place) : undefined;
      },
    };
    return statusRows(status, width);
  }

  private get notice(): Status['notice'] {
    const { only, query } = this.filter;
    if (this.resume) return { text: 'Paused', hint: 'Ctrl-Q: go on' };
    if (only || query) return { text: `Showing ${describe(this.filter)}`, hint: 'Esc: all' };
    if (!this.project.configError()) return undefined;
    return { text: 'The last edit to the config is not applied', hint: 'e: why' };
  }
}

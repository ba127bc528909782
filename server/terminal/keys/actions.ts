// What the keys do to the project and to its log. `bindings.ts` says which key is which.
import type { Client } from '../../../shared/feed/client.ts';
import { controlAll } from '../../../shared/feed/control.ts';
import { counted } from '../../../shared/wording/format.ts';
import { explain } from '../../../shared/hcl/diagnostic.ts';
import type { Problem } from '../../../shared/problems/problem.ts';
import type { SourceAction, SourceState } from '../../../shared/protocol.ts';
import { checkSearch } from '../../../shared/query/check.ts';
import type { RegexEngine } from '../../../shared/regex/engine.ts';
import { isLive } from '../../../shared/sources/condition.ts';
import { attach } from '../attachment.ts';
import type { Filter } from '../live-log.ts';
import type { PlaceSettings } from '../place-links.ts';
import { formatProblem } from '../problem-format.ts';
import { LinePrompt, Picker, type Choice, type Dialog } from './dialogs.ts';
import { likeliestFirst, type Purpose } from './likeliest.ts';
import { painted, type Row } from './row.ts';
import { sourceRow } from './status-line.ts';

/** The running project, as the keys see it. */
export interface RunningProject {
  client: Client;
  /** The owner's link to the dashboard. */
  link: string;
  regex: RegexEngine;
  sources(): SourceState[];
  problems(): Problem[];
  /** Why the config's last edit has been refused, if it has. */
  configError(): string | null;
  places(): PlaceSettings | undefined;
  subscribe(listener: () => void): () => void;
  openDashboard(): Promise<unknown>;
  /** Opens the prompt of a kernel or an app, starting it if need be. It ends when the user leaves. */
  openPrompt(source: SourceState): Promise<unknown>;
}

/** The terminal, as the keys see it. */
export interface Screen {
  color: boolean;
  filter: Filter;
  /**
   * Opens a dialog, or with undefined closes it. `onEscape` is called if the user leaves it with
   * Escape.
   */
  open(dialog: Dialog | undefined, onEscape?: () => void): void;
  narrow(filter: Filter): void;
  print(text: string): void;
  /** Holds the log and removes the status line, while `use` has the keyboard and the screen. */
  lend(use: (leave: AbortSignal) => Promise<unknown>): void;
  /** Reports the failure of something that goes on in the background. */
  attempt(work: Promise<unknown>): void;
}

/** The most problems that `e` lists. More would push the first of them off the screen. */
const MAX_PROBLEMS = 5;

const NONE: Record<Purpose, string> = {
  restart: 'There is no source to restart.',
  start: 'Everything is running already.',
  stop: 'Nothing is running.',
  show: 'There are no sources.',
  attach: 'No process is running.',
};

export class Actions {
  private last: string | undefined;
  private readonly queries: string[] = [];
  private readonly inputs: string[] = [];

  constructor(
    private readonly project: RunningProject,
    private readonly screen: Screen,
  ) {}

  control(action: SourceAction, title: string): void {
    const { project, screen } = this;
    const send = (names: string[]): void =>
      screen.attempt(controlAll(project.client, action, names, project.sources()));
    const choices = this.sourcesFor(action, ({ name }) => send([name]));
    // As on the command line, "all" leaves out what was not meant to run, and work that is done.
    const isMeant = (source: SourceState): boolean =>
      action === 'start'
        ? source.autostart && ['stopped', 'failed'].includes(source.state)
        : isLive(source);
    const all = (): string[] =>
      project
        .sources()
        .filter(isMeant)
        .map(({ name }) => name);
    if (all().length > 1) choices.push(this.allChoice(() => send(all())));
    this.pick(action, title, choices);
  }

  showOne(): void {
    const { screen } = this;
    const show = (only?: string[]): void => screen.narrow({ ...screen.filter, only });
    const choices = this.sourcesFor('show', ({ name }) => show([name]));
    choices.splice(screen.filter.only ? 0 : choices.length, 0, this.allChoice(show));
    this.pick('show', 'Show', choices);
  }

  askForQuery(): void {
    const { project, screen } = this;
    const answer = (text: string): string | undefined => {
      const query = text.trim() || undefined;
      try {
        if (query) checkSearch(query, project.regex);
      } catch (error) {
        return explain(error);
      }
      screen.open(undefined);
      screen.narrow({ ...screen.filter, query });
      return undefined;
    };
    const hint = 'Such as: timeout, level>=warning, status=500 -health, /rege?x/';
    screen.open(new LinePrompt({ label: 'Filter: ', hint, history: this.queries, answer }));
  }

  async listProblems(): Promise<void> {
    const { project, screen } = this;
    const all = await project.client.problems();
    const newest = all.toSorted((a, b) => b.lastSeq - a.lastSeq).slice(0, MAX_PROBLEMS);
    const shown = all.filter((problem) => newest.includes(problem));
    const rest = all.length - shown.length;
    const configError = project.configError();
    if (configError) screen.print(`\n${configError}\n`);
    if (all.length === 0) return configError ? undefined : this.say('No problems.');
    const texts = shown.map((problem) => formatProblem(problem, screen.color, project.places()));
    screen.print(`\n${texts.join('\n')}\n`);
    if (rest > 0) this.say(`"jaffle errors" also lists ${counted(rest, 'older problem')}.`);
  }

  async dismissProblems(): Promise<void> {
    const { client } = this.project;
    const problems = await client.problems();
    if (problems.length === 0) this.say('No problems.');
    await client.dismiss(problems);
  }

  attach(): void {
    const { project, screen } = this;
    const choices = this.sourcesFor('attach', (source) => {
      if (source.kernel) screen.lend(() => project.openPrompt(source));
      else if (source.tty) screen.lend((leave) => attach(project.client, source.name, true, leave));
      else this.typeTo(source);
    });
    this.pick('attach', 'Attach to', choices);
  }

  clear(): void {
    // Scrolling keeps what was on the screen in the scrollback, which erasing it would not.
    this.screen.print(`${'\n'.repeat(Math.max(0, process.stdout.rows - 1))}\x1b[H`);
  }

  async openDashboard(): Promise<void> {
    this.screen.print(`Dashboard: ${this.project.link}\n`);
    await this.project.openDashboard();
  }

  printRows(rows: Row[]): void {
    this.screen.print(rows.map((row) => `${painted(row, this.screen.color)}\n`).join(''));
  }

  /** A process on pipes has no terminal to hand over. So its log is shown, with a line to type in. */
  private typeTo({ name, label }: SourceState): void {
    const { project, screen } = this;
    const before = screen.filter;
    let sending = Promise.resolve();
    const answer = (text: string): undefined => {
      this.printRows([[{ text: `${label}> `, style: 'bold' }, { text }]]);
      sending = sending.catch(() => undefined).then(() => project.client.input(name, `${text}\n`));
      screen.attempt(sending);
    };
    const hint = `Attached to ${label}. Esc or Ctrl-] detaches.`;
    screen.narrow({ only: [name] });
    screen.open(new LinePrompt({ label: `${label}> `, hint, history: this.inputs, answer }), () =>
      screen.narrow(before),
    );
  }

  private sourcesFor(purpose: Purpose, choose: (source: SourceState) => void): Choice[] {
    const { project, screen } = this;
    const clues = { shown: screen.filter.only?.[0], last: this.last };
    return likeliestFirst(purpose, project.sources(), clues).map((source) => ({
      names: [source.label, source.name],
      row: () => sourceRow(project.sources().find(({ name }) => name === source.name) ?? source),
      choose: () => {
        this.last = source.name;
        screen.open(undefined);
        choose(source);
      },
    }));
  }

  private allChoice(choose: () => void): Choice {
    return {
      names: ['all'],
      row: () => [{ text: '  all' }],
      choose: () => {
        this.screen.open(undefined);
        choose();
      },
    };
  }

  private pick(purpose: Purpose, title: string, choices: Choice[]): void {
    if (choices.length === 0) this.say(NONE[purpose]);
    else this.screen.open(new Picker(title, choices));
  }

  private say(text: string): void {
    this.printRows([[{ text, style: 'faint' }]]);
  }
}

import type { WrittenFilter } from '../../shared/filters/written-filter.ts';
import { freeName } from '../../shared/wording/free-name.ts';
import { isPersonalRule } from '../../shared/rules/names.ts';
import type { Filter } from '../../shared/rules/rule-set.ts';
import type { RuleChoices } from '../../shared/view/settings.ts';
import { NO_CHOICES, readChoices, writeChoices } from './filter-storage.ts';
import type { Notices } from './notices.svelte.ts';
import { onStored } from './storage.ts';

const MAX_UNDO = 100;
const CANNOT_STORE = 'Your filters cannot be stored';

/** This browser's filters and switches for one project, in step across its tabs. */
export class Filters {
  /** The stored choices. Absent until the project's id is known. */
  loaded = $state.raw<RuleChoices>();
  /** Why each rule last failed, by its name. */
  failures = $state.raw<Record<string, string>>({});
  private past = $state.raw<RuleChoices[]>([]);
  private key = '';
  private isProtected = false;

  readonly choices = $derived(this.loaded ?? NO_CHOICES);
  readonly canUndo = $derived(this.past.length > 0);

  constructor(private readonly notices: Notices) {}

  /**
   * Loads a project's stored filters, and follows changes until the returned function is called.
   */
  attach(projectId: string): () => void {
    this.key = `filters.${projectId}`;
    const read = (): void => {
      const { choices, problem, isProtected = false } = readChoices(this.key);
      if (problem) this.notices.add('Some of your filters cannot be read', problem);
      // Undoing would now also undo what another tab has done.
      [this.loaded, this.past, this.isProtected] = [choices, [], isProtected];
    };
    read();
    return onStored(this.key, read);
  }

  /** Adds personal filters, renaming any whose name is taken. Returns the names that they got. */
  add(...filters: WrittenFilter[]): string[] {
    const personal = [...this.choices.personal];
    for (const filter of filters) {
      personal.push({
        ...filter,
        name: freeName(
          filter.name,
          personal.map(({ name }) => name),
          ' ',
        ),
      });
    }
    this.change({ personal });
    return personal.slice(-filters.length).map(({ name }) => name);
  }

  /** Replaces or deletes a personal filter, and forgets its rules' failures and switches. */
  replace(name: string, filter: WrittenFilter | undefined): string | undefined {
    const { personal, off } = this.choices;
    if (!personal.some((each) => each.name === name)) return filter && this.add(filter)[0];
    const others = personal.map((each) => each.name).filter((each) => each !== name);
    const next = filter && { ...filter, name: freeName(filter.name, others, ' ') };
    const isItsRule = (rule: string): boolean => isPersonalRule(rule, name);
    this.failures = Object.fromEntries(
      Object.entries(this.failures).filter(([rule]) => !isItsRule(rule)),
    );
    this.change({
      personal: personal.flatMap((each) => (each.name === name ? (next ?? []) : each)),
      off: off.filter((rule) => !isItsRule(rule)),
    });
    return next?.name;
  }

  move(index: number, direction: 1 | -1): void {
    const personal = [...this.choices.personal];
    personal.splice(index + direction, 0, ...personal.splice(index, 1));
    this.change({ personal });
  }

  isEnabled({ name, enabled }: Filter): boolean {
    return this.choices.switches.find(([each]) => each === name)?.[1] ?? enabled;
  }

  switchConfigFilter({ name, enabled }: Filter, on: boolean): void {
    const others = this.choices.switches.filter(([each]) => each !== name);
    this.change({ switches: on === enabled ? others : [...others, [name, on]] });
  }

  switchPersonal(name: string, enabled: boolean): void {
    this.change({
      personal: this.choices.personal.map((each) =>
        each.name === name ? { ...each, enabled } : each,
      ),
    });
  }

  switchRule(rule: string, on: boolean): void {
    const others = this.choices.off.filter((each) => each !== rule);
    this.change({ off: on ? others : [...others, rule] });
  }

  undo(): void {
    const last = this.past.at(-1);
    this.past = this.past.slice(0, -1);
    if (last) this.keep(last);
  }

  private change(changes: Partial<RuleChoices>): void {
    this.past = [...this.past.slice(1 - MAX_UNDO), this.choices];
    this.keep({ ...this.choices, ...changes });
  }

  private keep(choices: RuleChoices): void {
    this.loaded = choices;
    if (this.isProtected) return;
    if (writeChoices(this.key, choices)) return this.notices.dismiss(CANNOT_STORE);
    this.notices.add(
      CANNOT_STORE,
      "This browser's storage is full or switched off. Those stored before are safe; export the rest to keep them.",
    );
  }
}

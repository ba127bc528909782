import { untrack } from 'svelte';
import {
  firstError,
  type FilterErrors,
  type WrittenFilter,
} from '../../../shared/filters/written-filter.ts';
import { namedRules } from '../../../shared/rules/names.ts';
import type { Completions, Preview } from '../../../shared/view/preview.ts';
import type { Dashboard } from '../../state/dashboard.svelte.ts';
import type { Editing } from '../../state/layout.svelte.ts';
import { REPLACED, type Question } from '../../state/view-worker.ts';

/** An empty pattern matches every line, which a row that has not been filled in yet does not mean. */
const NEVER = '[^\\s\\S]';

/** Tries the editor's draft on real lines at each change. A draft with errors keeps the last result. */
export class DraftPreview {
  errors = $state.raw<FilterErrors>();
  completions = $state.raw<Completions[]>([]);
  result = $state.raw<Preview['result']>();

  constructor(
    private readonly dashboard: Dashboard,
    private readonly editing: () => Editing,
  ) {
    $effect(() => {
      editing();
      dashboard.stalledDraft = undefined;
      untrack(() => void this.run());
    });
  }

  get isEmpty(): boolean {
    return namedRules(this.filled(), '').length === 0;
  }

  get hasProblem(): boolean {
    return Boolean(this.dashboard.stalledDraft ?? (this.errors && firstError(this.errors)));
  }

  /** The draft as it now stands, if it is fit to be stored. */
  async checked(): Promise<WrittenFilter | undefined> {
    await this.run();
    return this.isEmpty || this.hasProblem ? undefined : this.filled();
  }

  private filled(): WrittenFilter {
    const { filter } = this.editing();
    const requests = filter.suppressRequest?.filter((query) => query.trim());
    return {
      ...filter,
      suppress: filter.suppress.filter(Boolean),
      suppressQuery: filter.suppressQuery?.filter((query) => query.trim()),
      suppressRequest: requests?.length ? requests : undefined,
      pick: filter.pick?.filter(({ fields }) => fields.length > 0),
      replace: filter.replace.filter(({ from }) => from),
    };
  }

  private async run(): Promise<void> {
    const { filter, replaces } = this.editing();
    const { personal } = this.dashboard.filters.choices;
    const position = personal.findIndex(({ name }) => name === replaces);
    const draft = {
      ...filter,
      suppress: filter.suppress.map((pattern) => pattern || NEVER),
      suppressQuery: filter.suppressQuery?.map((query) => query.trim() || `/${NEVER}/`),
      suppressRequest: filter.suppressRequest?.map((query) => query.trim() || `/${NEVER}/`),
      replace: filter.replace.map((rule) => (rule.from ? rule : { from: NEVER, to: '' })),
    };
    const { session } = this.dashboard;
    const question: Question<Preview> = (view) =>
      view.preview(draft, position < 0 ? personal.length : position);
    let preview = await session.worker.ask(question);
    // A draft that hung one worker would hang the next one too.
    while (preview === REPLACED && !this.dashboard.stalledDraft)
      preview = await session.worker.askOnceDrawn(question);
    if (preview === REPLACED) return;
    if (JSON.stringify(filter) !== JSON.stringify(this.editing().filter)) return;
    [this.errors, this.completions] = [preview.errors, preview.completions];
    this.result = this.isEmpty ? undefined : (preview.result ?? this.result);
  }
}

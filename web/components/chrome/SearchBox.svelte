<script lang="ts">
  import ListFilterPlus from '@lucide/svelte/icons/list-filter-plus';
  import Search from '@lucide/svelte/icons/search';
  import { tick } from 'svelte';
  import type { Suggestion } from '../../../shared/fields/completion.ts';
  import { describeUnknown } from '../../../shared/fields/counts.ts';
  import { hiding, keepingOnly } from '../../../shared/filters/recipes.ts';
  import type { WrittenFilter } from '../../../shared/filters/written-filter.ts';
  import { escapeRegex } from '../../../shared/regex/escape.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { REPLACED } from '../../state/view-worker.ts';
  import IconButton from '../controls/IconButton.svelte';
  import Options, { movedBy } from '../controls/Options.svelte';

  const dashboard = useDashboard();
  const { session, lens } = dashboard;

  const canKeep = $derived(lens.view.query.trim() !== '' && !session.queryError);
  /** The search for which the choice between the two kinds of filter is open. */
  let askedFor = $state<string>();
  const isAsking = $derived(askedFor === lens.view.query);

  function keep(makeFilter: (query: string) => WrittenFilter): void {
    dashboard.addFilter(makeFilter(lens.view.query.trim()));
    lens.set({ query: '' });
    askedFor = undefined;
  }

  const HINT = 'Search: words, "phrases", -not, /regex/, status>=500, since:5m';

  let input: HTMLInputElement;
  let isFocused = $state(false);
  let suggestions = $state.raw<Suggestion[]>([]);
  /** None is chosen at first, so that Enter leaves a word as it was typed. */
  let active = $state(-1);
  const unknown = $derived.by(() => {
    const field = session.summary?.unknownField;
    // A field that only older records have is no mistake if it finds some.
    const isNews =
      (isFocused && field?.nearest !== undefined) || dashboard.scroller.frame?.total === 0;
    return field && isNews && lens.view.query.includes(field.field) ? field : undefined;
  });

  async function suggest(): Promise<void> {
    const { value, selectionStart } = input;
    // The search itself goes to the worker first.
    await tick();
    const answer = await session.worker.ask((view) =>
      view.suggestions(value, selectionStart ?? value.length),
    );
    if (answer === REPLACED || value !== input.value || document.activeElement !== input) return;
    [suggestions, active] = [answer, -1];
  }

  async function accept({ query, caret }: Suggestion): Promise<void> {
    suggestions = [];
    lens.set({ query });
    await tick();
    input.setSelectionRange(caret, caret);
    if (/[:=]$/.test(query.slice(0, caret))) await suggest();
  }

  function correct(field: string, nearest: string): void {
    const term = new RegExp(`(?<![\\w.@])${escapeRegex(field)}(?=[=!<>])`, 'g');
    lens.set({ query: lens.view.query.replace(term, () => nearest) });
  }

  function onkeydown(event: KeyboardEvent): void {
    const { key, shiftKey } = event;
    const chosen =
      suggestions[key === 'Tab' && !shiftKey ? Math.max(0, active) : key === 'Enter' ? active : -1];
    if (chosen || (key === 'Escape' && suggestions.length > 0)) {
      event.preventDefault();
      if (chosen) void accept(chosen);
      else suggestions = [];
    } else if (key === 'Enter') {
      document.querySelector<HTMLElement>('[role=log]')?.focus();
    } else if (suggestions.length > 0) {
      active =
        movedBy(event, key === 'ArrowUp' ? Math.max(0, active) : active, suggestions.length) ??
        active;
    }
  }
</script>

<div class="group relative min-w-0 flex-1">
  <Search size={14} class="text-faint pointer-events-none absolute top-2 left-2.5" />
  <input
    type="search"
    id="search"
    aria-label="Search the log"
    aria-invalid={session.queryError !== undefined && suggestions.length === 0}
    placeholder={HINT}
    autocomplete="off"
    autocapitalize="off"
    spellcheck="false"
    class={['field w-full pl-8 text-ellipsis', canKeep && 'pr-9']}
    bind:value={() => lens.view.query, (query) => lens.set({ query })}
    bind:this={input}
    bind:focused={isFocused}
    aria-autocomplete="list"
    aria-controls={suggestions.length > 0 ? 'search-suggestions' : undefined}
    aria-activedescendant={suggestions[active] && `search-suggestions-${active}`}
    oninput={suggest}
    onblur={() => (suggestions = [])}
    {onkeydown}
  />
  {#if !lens.view.query}<kbd
      class="bg-page pointer-events-none absolute top-1.5 right-2 group-focus-within:hidden max-md:hidden"
    >
      /
    </kbd>{/if}
  {#if canKeep}
    <div class="absolute top-0.5 right-1">
      <IconButton
        icon={ListFilterPlus}
        label="Make a filter of this search"
        aria-expanded={isAsking}
        onclick={() => (askedFor = isAsking ? undefined : lens.view.query)}
      />
    </div>
    {#if isAsking}
      <div
        class="floating absolute top-full right-0 z-30 mt-1 flex flex-col p-1"
        role="group"
        aria-label="Make a filter"
      >
        <button
          class="button button-quiet justify-start"
          onclick={() => keep((query) => hiding(query, query))}
        >
          Always hide what it finds
        </button>
        <button class="button button-quiet justify-start" onclick={() => keep(keepingOnly)}>
          Always hide everything else
        </button>
      </div>
    {/if}
  {/if}
  <div
    class="pointer-events-none absolute top-full left-0 z-30 mt-1 flex max-w-full flex-col items-start gap-1 text-sm *:pointer-events-auto"
  >
    {#if suggestions.length > 0}
      <div class="floating max-w-full min-w-56 font-mono">
        <Options
          id="search-suggestions"
          label="Completions"
          options={suggestions.map(({ text }, index) => ({
            text,
            hint: index === Math.max(0, active) ? 'Tab' : undefined,
          }))}
          {active}
          onpick={(index) => suggestions[index] && accept(suggestions[index])}
        />
      </div>
    {:else if session.queryError}
      <p role="alert" class="floating text-bad px-2.5 py-1.5">{session.queryError}</p>
    {:else if unknown}
      {@const { field, nearest } = unknown}
      <p role="status" class="floating text-soft px-2.5 py-1.5">
        {describeUnknown({ field, nearest: undefined })}
        {#if nearest}
          <button
            class="text-accent hover:underline"
            onmousedown={(event) => event.preventDefault()}
            onclick={() => correct(field, nearest)}
          >
            Did you mean {nearest}?
          </button>
        {/if}
      </p>
    {/if}
  </div>
</div>

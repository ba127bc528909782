<script lang="ts">
  import ListFilterPlus from '@lucide/svelte/icons/list-filter-plus';
  import Search from '@lucide/svelte/icons/search';
  import { hiding, keepingOnly } from '../../../shared/filters/recipes.ts';
  import type { WrittenFilter } from '../../../shared/filters/written-filter.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';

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

  const HINT = 'Search: words, "phrases", -not, /regex/, status>=500';

  function onkeydown({ key }: KeyboardEvent): void {
    if (key === 'Enter') document.querySelector<HTMLElement>('[role=log]')?.focus();
  }
</script>

<div class="group relative min-w-0 flex-1">
  <Search size={14} class="text-faint pointer-events-none absolute top-2 left-2.5" />
  <input
    type="search"
    id="search"
    aria-label="Search the log"
    aria-invalid={session.queryError !== undefined}
    placeholder={HINT}
    autocomplete="off"
    autocapitalize="off"
    spellcheck="false"
    class={['field w-full pl-8 text-ellipsis', canKeep && 'pr-9']}
    bind:value={() => lens.view.query, (query) => lens.set({ query })}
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
  {#if session.queryError}
    <p
      role="alert"
      class="floating text-bad absolute top-full left-0 z-30 mt-1 px-2.5 py-1.5 text-sm"
    >
      {session.queryError}
    </p>
  {/if}
</div>

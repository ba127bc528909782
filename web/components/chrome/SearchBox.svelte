<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { session, lens } = useDashboard();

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
    class="field w-full pl-8 text-ellipsis"
    bind:value={() => lens.view.query, (query) => lens.set({ query })}
    {onkeydown}
  />
  {#if !lens.view.query}<kbd
      class="bg-page pointer-events-none absolute top-1.5 right-2 group-focus-within:hidden max-md:hidden"
    >
      /
    </kbd>{/if}
  {#if session.queryError}
    <p
      role="alert"
      class="floating text-bad absolute top-full left-0 z-30 mt-1 px-2.5 py-1.5 text-sm"
    >
      {session.queryError}
    </p>
  {/if}
</div>

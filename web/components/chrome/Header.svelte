<script lang="ts">
  import Search from '@lucide/svelte/icons/search';
  import type { ProjectState } from '../../../shared/protocol.ts';
  import type { Lens } from '../../state/lens.svelte.ts';

  const { state, lens }: { state: ProjectState | undefined; lens: Lens } = $props();

  const count = (name: string): number =>
    state?.sources.filter((source) => source.state === name).length ?? 0;
</script>

<header class="border-line bg-panel flex flex-wrap items-center gap-x-3 gap-y-2 border-b px-3 py-2">
  <div class="flex min-w-0 items-center gap-2 max-md:flex-1 md:w-57">
    <img src="/icon.svg" alt="" class="size-4" />
    <h1 class="truncate font-semibold">{state?.project ?? 'Jaffle'}</h1>
    {#if count('ready') > 0}<span class="text-faint shrink-0 text-sm">
        {count('ready')} ready
      </span>{/if}
    {#if count('failed') > 0}<span class="text-bad shrink-0 text-sm">
        {count('failed')} failed
      </span>{/if}
  </div>

  <label class="relative flex-1 max-md:order-last max-md:basis-full">
    <Search size={14} class="text-faint pointer-events-none absolute top-2 left-2.5" />
    <input
      type="search"
      id="search"
      aria-label="Search the log"
      placeholder="Search"
      autocomplete="off"
      spellcheck="false"
      class="border-line bg-page placeholder:text-faint h-7.5 w-full rounded-md border pr-2 pl-8"
      bind:value={lens.search}
    />
  </label>

  <button
    role="switch"
    aria-checked={lens.raw}
    title="Show lines as they were written, with no rules"
    class="text-soft hover:text-ink flex h-7.5 items-center gap-2 rounded-md px-1.5"
    onclick={() => (lens.raw = !lens.raw)}
  >
    Raw feed
    <span
      class={[
        'flex h-4 w-7 rounded-full p-0.5 transition-colors',
        lens.raw ? 'bg-accent' : 'bg-faint/50',
      ]}
    >
      <span
        class={['bg-page size-3 rounded-full transition-transform', lens.raw && 'translate-x-3']}
      ></span>
    </span>
  </button>
</header>

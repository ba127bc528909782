<script lang="ts">
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import SourceItem from './SourceItem.svelte';

  const { session, layout } = useDashboard();
</script>

{#if layout.showsSources}
  <button
    class="absolute inset-0 z-20 bg-[#0000005c] md:hidden"
    aria-label="Close the sources"
    onclick={() => (layout.showsSources = false)}
  ></button>
{/if}
<nav
  aria-label="Sources"
  class={[
    'border-line bg-panel flex shrink-0 flex-col border-r max-md:absolute max-md:inset-y-0 max-md:z-20 max-md:w-80 md:w-68',
    !layout.showsSources && 'max-md:hidden',
  ]}
>
  <ul
    class={[
      'flex flex-1 flex-col gap-px overflow-y-auto p-1.5',
      session.status.name !== 'live' && 'grayscale',
    ]}
  >
    {#each session.sources as source (source.name)}<SourceItem {source} />{/each}
  </ul>
  {#if session.state?.role === 'viewer'}
    <p class="border-line text-faint border-t px-3.5 py-2.5 text-sm">
      Read-only. If this project is yours, <code>jaffle open</code> gives you its controls.
    </p>
  {/if}
</nav>

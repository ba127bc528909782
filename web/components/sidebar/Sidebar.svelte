<script lang="ts">
  import type { SourceState } from '../../../shared/protocol.ts';
  import { groupsAmong } from '../../../shared/sources/groups.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import GroupItem from './GroupItem.svelte';
  import SourceItem from './SourceItem.svelte';

  const { session, layout } = useDashboard();

  const groups = $derived(groupsAmong(session.sources));

  /** A source is listed once, under the first group that it names. */
  const listedUnder = (group: string | undefined): SourceState[] =>
    session.sources.filter((source) => source.groups[0] === group);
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
    'border-line bg-panel flex shrink-0 flex-col border-r max-md:absolute max-md:inset-y-0 max-md:z-20 max-md:w-84 md:w-72',
    !layout.showsSources && 'max-md:hidden',
  ]}
>
  <!-- The rows share the height, less some room for the causes of a few problems. -->
  <ul
    class={['flex-1 overflow-y-auto p-1.5', session.status.name !== 'live' && 'grayscale']}
    style:--row="clamp(1.5rem, (100dvh - 15rem) / {session.sources.length + groups.length || 1},
    2rem)"
  >
    {#each listedUnder(undefined) as source (source.name)}<SourceItem {source} />{/each}
    {#each groups as group (group)}
      <GroupItem {group} />
      {#each listedUnder(group) as source (source.name)}<SourceItem {source} />{/each}
    {/each}
  </ul>
  {#if session.state?.exports.length}
    {#await import('./Exports.svelte') then { default: Exports }}<Exports />{/await}
  {/if}
  {#if session.state?.role === 'viewer'}
    <p class="border-line text-faint border-t px-3.5 py-2.5 text-sm">
      Read-only. If this project is yours, <code>jaffle open</code> gives you its controls.
    </p>
  {/if}
</nav>

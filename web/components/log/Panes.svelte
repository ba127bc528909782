<script lang="ts">
  import PinOff from '@lucide/svelte/icons/pin-off';
  import { followedId } from '../../../shared/query/print.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import SourceName from '../SourceName.svelte';
  import FollowBar from './FollowBar.svelte';
  import Log from './Log.svelte';

  const { lens, scrollers } = useDashboard();

  const followed = $derived(followedId(lens.view.query));
</script>

{#if followed}<FollowBar id={followed} />{/if}
<div class="divide-line flex min-h-0 flex-1 max-md:flex-col max-md:divide-y md:divide-x">
  {#each scrollers.slice(0, lens.panes.length) as scroller, pane (pane)}
    {@const pinned = lens.view.pinned.find((name) => lens.panes[pane]?.only?.includes(name))}
    <div class="flex min-h-0 min-w-0 flex-1 flex-col">
      {#if lens.panes.length > 1}
        <div
          class="border-line flex h-8 shrink-0 items-center justify-between border-b pr-2 pl-3 text-sm font-medium"
        >
          {#if pinned}
            <SourceName name={pinned} />
            <IconButton
              icon={PinOff}
              label="Unpin {pinned}"
              onclick={() => lens.togglePinned(pinned)}
            />
          {:else}
            <span class="text-soft">{lens.panes[pane]?.only?.join(', ') ?? 'Everything else'}</span>
          {/if}
        </div>
      {/if}
      <Log {pane} {scroller} {pinned} />
    </div>
  {/each}
</div>

<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import { counted, formatCount } from '../../../shared/format.ts';
  import type { Lens } from '../../state/lens.svelte.ts';
  import type { Scroller } from '../../state/scroller.svelte.ts';
  import type { Session } from '../../state/session.svelte.ts';
  import { sourceLook } from '../source-look.ts';
  import EmptyLog from './EmptyLog.svelte';
  import LineRow from './LineRow.svelte';

  const { session, lens, scroller }: { session: Session; lens: Lens; scroller: Scroller } =
    $props();

  const MAX_SOURCE_WIDTH = 18;

  const frame = $derived(scroller.frame);
  const sources = $derived(session.state?.sources ?? []);
  const sourceWidth = $derived(
    Math.min(MAX_SOURCE_WIDTH, Math.max(3, ...sources.map(({ label }) => label.length))),
  );
</script>

<div class="relative min-h-0 flex-1">
  <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls it) -->
  <div
    role="log"
    aria-label="Log"
    aria-live="off"
    tabindex="0"
    class="relative h-full overflow-y-scroll font-mono text-sm leading-5 [font-variant-ligatures:none] [overflow-anchor:none]"
    style:--source-width="{sourceWidth + 0.1}ch"
    onscroll={() => scroller.scrolled()}
    {@attach scroller.attach}
  >
    <div class="py-1.5">
      {#if frame?.hasEarlier}
        <button
          class="text-accent hover:bg-hover block w-full py-1 font-sans"
          onclick={() => session.view?.remote.loadEarlier()}
        >
          Show earlier lines
        </button>
      {/if}
      <div style:height="{scroller.spacers.above}px"></div>
      {#each frame?.rows ?? [] as row (row.seq)}
        {#if row.kind === 'line'}
          <LineRow {row} look={sourceLook(row.source, sources)} />
        {:else}
          <div class="text-faint bg-hover px-3 text-center font-sans" data-seq={row.seq}>
            {counted(row.count, 'line')} no longer in the history
          </div>
        {/if}
      {/each}
      {#each frame?.unfinished ?? [] as row, index (index)}
        <LineRow {row} look={sourceLook(row.source, sources)} />
      {/each}
      <div style:height="{scroller.spacers.below}px"></div>
    </div>
  </div>

  {#if !frame || frame.total + frame.unfinished.length === 0}
    <EmptyLog {frame} {lens} />
  {:else if !scroller.following}
    <button
      class="bg-accent text-on-accent absolute right-6 bottom-4 flex items-center gap-1.5 rounded-full py-1.5 pr-3.5 pl-2.5 text-sm font-medium tabular-nums shadow-lg"
      title="Follow the log (End)"
      onclick={() => scroller.follow()}
    >
      <ArrowDown size={14} />
      {frame.unseen > 0 ? `${formatCount(frame.unseen)} new` : 'Follow'}
    </button>
  {/if}
</div>

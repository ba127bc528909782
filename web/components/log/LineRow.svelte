<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { counted } from '../../../shared/wording/format.ts';
  import { formatClock } from '../../../shared/log/clock.ts';
  import type { LineRow } from '../../../shared/view/rows/rows.ts';
  import SourceName from '../SourceName.svelte';
  import LevelBadge from './LevelBadge.svelte';
  import Message from './Message.svelte';

  const {
    row,
    isChosen = false,
    isNamed = true,
    onstack,
  }: { row: LineRow; isChosen?: boolean; isNamed?: boolean; onstack?: () => void } = $props();

  const PARTS = { heading: 'text-bad font-semibold', preamble: 'text-faint' };

  const isError = $derived(row.level === 'error' || row.level === 'critical');
  const isUnfinished = $derived(row.seq === 0);
</script>

<div
  class={[
    'flex gap-x-2.5 px-3 contain-layout narrow:flex-wrap narrow:py-0.5',
    isChosen
      ? 'bg-accent/14 shadow-[inset_2px_0_var(--color-accent)]'
      : isError
        ? 'bg-bad/6 hover:bg-bad/10'
        : 'hover:bg-hover',
  ]}
  aria-current={isChosen || undefined}
  data-seq={isUnfinished ? undefined : row.seq}
  data-source={row.source}
  data-stream={row.stream}
>
  <time class="text-faint shrink-0 select-none">{formatClock(row.time)}</time>
  {#if isNamed}
    <SourceName
      name={row.source}
      class="max-w-[24.1ch] min-w-(--source-width) shrink-0 text-right select-none narrow:min-w-0"
    />
  {/if}
  <LevelBadge level={row.level} />
  {#each row.cells as cell, index (index)}
    <span
      class="text-soft shrink-0 truncate select-none narrow:max-w-fit"
      style:width="var(--column-{index})"
      title={cell}
      data-cell
    >
      {cell}
    </span>
  {/each}
  {#if row.stream === 'event'}
    <div
      class={[
        'flex min-w-0 flex-1 items-center gap-2.5 font-sans',
        isError ? 'text-bad' : row.level === 'warning' ? 'text-warn' : 'text-faint',
      ]}
    >
      <span data-message><Message content={row} source={row.source} /></span>
      <span class="h-px min-w-4 flex-1 bg-current opacity-20"></span>
    </div>
  {:else}
    <div class="min-w-0 flex-1 narrow:basis-full">
      <span
        class={[
          '[white-space:var(--wrap)]',
          row.part && PARTS[row.part],
          isUnfinished && 'border-faint border-r-[0.5em] pr-px',
        ]}
        data-message
        data-record={row.isData || undefined}
      >
        <Message content={row} source={row.source} />
      </span>
      {#if row.below?.folded}
        <button
          class="bg-hover text-soft hover:text-ink inline-flex items-center rounded-sm pr-1.5 mt-0.5 pl-0.5 align-top font-sans text-xs leading-4 select-none"
          aria-expanded={row.below.isOpen}
          onclick={onstack}
        >
          <ChevronRight size={12} class={[row.below.isOpen && 'rotate-90']} />
          {counted(row.below.folded, 'line')}
        </button>
      {/if}
      {#each row.below?.lines ?? [] as line, index (index)}
        <div
          class={['min-h-5 [white-space:var(--wrap)]', line.part && PARTS[line.part]]}
          data-message
          data-below
        >
          <Message content={line} source={row.source} />
        </div>
      {/each}
    </div>
  {/if}
</div>

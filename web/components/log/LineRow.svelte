<script lang="ts">
  import { formatClock } from '../../../shared/log/clock.ts';
  import type { LineRow } from '../../../shared/view/rows.ts';
  import { counted } from '../../../shared/format.ts';
  import type { SourceLook } from '../source-look.ts';
  import LevelBadge from './LevelBadge.svelte';
  import Spans from './Spans.svelte';

  const { row, look }: { row: LineRow; look: SourceLook } = $props();

  const isError = $derived(row.level === 'error' || row.level === 'critical');
  const isUnfinished = $derived(row.seq === 0);
</script>

<div
  class={[
    'flex gap-x-2.5 px-3 max-sm:flex-wrap max-sm:py-0.5',
    isError ? 'bg-bad/6' : 'hover:bg-hover',
  ]}
  data-seq={isUnfinished ? undefined : row.seq}
  data-source={row.source}
  data-stream={row.stream}
>
  <time class="text-faint shrink-0">{formatClock(row.time)}</time>
  <span class="shrink-0 truncate sm:w-(--source-width) sm:text-right" style:color={look.color}>
    {look.label}
  </span>
  <LevelBadge level={row.level} />
  {#if row.stream === 'event'}
    <span
      class={[
        'flex min-w-0 flex-1 items-center gap-2.5 font-sans',
        isError ? 'text-bad' : 'text-faint',
      ]}
    >
      <span data-message><Spans spans={row.spans} /></span>
      <span class="h-px min-w-4 flex-1 bg-current opacity-20"></span>
    </span>
  {:else}
    <span class="min-w-0 flex-1 wrap-anywhere whitespace-pre-wrap max-sm:basis-full" data-message>
      <Spans spans={row.spans} />{#if row.omitted > 0}<span class="text-faint font-sans">
          … {counted(row.omitted, 'more character')}
        </span>{/if}{#if isUnfinished}<span
          class="bg-faint ml-px inline-block h-3.5 w-1.5 align-middle"
        ></span>{/if}
    </span>
  {/if}
</div>

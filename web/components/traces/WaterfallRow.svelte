<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import CircleX from '@lucide/svelte/icons/circle-x';
  import { isErrorLevel } from '../../../shared/log/level.ts';
  import { sourceColor } from '../../../shared/log/source-color.ts';
  import { formatDuration, MAX_INDENT } from '../../../shared/traces/text.ts';
  import type { Trace, TraceRow } from '../../../shared/traces/tree.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import SourceName from '../SourceName.svelte';

  interface Props {
    row: TraceRow;
    trace: Trace;
    isChosen: boolean;
    isFolded: boolean;
    onchoose(): void;
    onfold(): void;
  }

  const { row, trace, isChosen, isFolded, onchoose, onfold }: Props = $props();
  const { session } = useDashboard();

  const { name, source, level, start, duration } = $derived(row.entry);
  const isError = $derived(isErrorLevel(level));
  const indent = $derived(`min(${6 + 14 * Math.min(row.depth, MAX_INDENT)}px, 25cqw)`);
  const color = $derived(
    isError
      ? 'var(--color-bad)'
      : `var(--source-${sourceColor(
          source,
          session.sources.map((each) => each.name),
        )})`,
  );
  const share = (milliseconds: number): number =>
    Math.min(100, (100 * milliseconds) / (trace.duration || 1));
</script>

<button
  data-row
  class="hover:bg-hover aria-pressed:bg-accent/12 flex size-full items-center text-left text-sm"
  aria-pressed={isChosen}
  onclick={onchoose}
>
  <span class="flex w-1/2 items-center gap-2 pr-3" style:padding-left="calc({indent} + 22px)">
    {#if duration === undefined}
      <span
        class={[
          'truncate font-mono',
          isError ? 'text-bad' : level === 'warning' ? 'text-warn' : 'text-soft',
        ]}
      >
        {name}
      </span>
    {:else}
      <SourceName name={source} class="max-w-1/3 shrink-0" />
      <span class={['truncate font-medium', isError && 'text-bad']}>{name}</span>
      {#if isError}<CircleX
          size={13}
          class="text-bad shrink-0"
          role="img"
          aria-label="failed"
        />{/if}
      {#if row.isOrphan}<span class="text-faint shrink-[4] truncate">parent missing</span>{/if}
    {/if}
  </span>
  <span class="border-line relative h-full flex-1 border-x">
    <span
      class={[
        'absolute top-1/2 -translate-y-1/2',
        duration === undefined
          ? 'size-1.5 -translate-x-1/2 rotate-45'
          : 'h-2.5 min-w-0.5 rounded-xs',
      ]}
      style:left="{share(start - trace.start)}%"
      style:width={duration === undefined ? undefined : `${share(duration)}%`}
      style:background={color}
    ></span>
  </span>
  <span class="text-soft w-18 pr-2 text-right tabular-nums">
    {duration === undefined ? '' : formatDuration(duration)}
  </span>
</button>
{#if row.descendants > 0}
  <button
    class="text-faint hover:text-ink absolute top-0 grid h-full w-5 place-items-center"
    style:left={indent}
    aria-label="Fold {name}"
    aria-expanded={!isFolded}
    onclick={onfold}
  >
    <ChevronRight size={13} class={[!isFolded && 'rotate-90']} />
  </button>
{/if}

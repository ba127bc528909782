<script lang="ts">
  import ArrowDown from '@lucide/svelte/icons/arrow-down';
  import { counted, formatCount } from '../../../shared/wording/format.ts';
  import { formatClock, formatDay, isSameDay } from '../../../shared/log/clock.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { followClicked } from '../../state/following.ts';
  import type { Scroller } from '../../state/scroller.svelte.ts';
  import { ColumnWidths } from './column-widths.ts';
  import ColumnHeads from './ColumnHeads.svelte';
  import Divider from './Divider.svelte';
  import EmptyLog from './EmptyLog.svelte';
  import Hole from './Hole.svelte';
  import LineRow from './LineRow.svelte';
  import { selectedMessages } from './selected-text.ts';
  import { sourceWidthFor } from './source-width.ts';

  interface Props {
    pane: number;
    scroller: Scroller;
    /** The source, if the pane has one alone and names it above the rows. */
    pinned?: string;
  }

  const { pane, scroller, pinned }: Props = $props();
  const dashboard = useDashboard();
  const { session, lens, layout, preferences } = dashboard;

  /** Below this, a message goes under its time and source. */
  const NARROW_WIDTH = 512;
  /** History is fetched when the reader comes this near the top, in pixels. */
  const NEAR_TOP = 400;

  const frame = $derived(scroller.frame);
  const rows = $derived(frame?.rows ?? []);
  const chosen = $derived(lens.view.line);
  const sourceWidth = $derived(sourceWidthFor(session.sources.map(({ label }) => label)));

  const columnWidths = new ColumnWidths();
  const isBusy = $derived(!frame || frame.progress < 1 || frame.history?.name === 'searching');

  /** The day of the top row on screen, once the divider that names it has scrolled away. */
  const pastDay = $derived.by(() => {
    const top = frame && frame.offset > 0 ? rows.find(({ seq }) => seq === frame.top) : undefined;
    return top?.kind === 'line' && !isSameDay(top.time, Date.now())
      ? formatDay(top.time)
      : undefined;
  });

  /** A row has only the time of day, so the date stands before one that begins another day. */
  function beginsDay(index: number, time: number): boolean {
    const before = rows.slice(0, index).findLast((row) => row.kind === 'line');
    return !isSameDay(time, before?.time ?? (frame?.offset === 0 ? Date.now() : time));
  }

  let width = $state(innerWidth);
  let isLoading = $state(false);

  async function loadEarlier(): Promise<void> {
    if (isLoading || !frame?.hasEarlier) return;
    isLoading = true;
    scroller.pause();
    await session.worker.ask((view) => view.loadEarlier());
    isLoading = false;
  }

  function markersAfter(index: number): typeof lens.markers {
    const isLast = frame && frame.offset + index + 1 === frame.total;
    const [from = 0, to = isLast ? Infinity : 0] = [rows[index]?.seq, rows[index + 1]?.seq];
    return lens.markers.filter(({ after }) => after >= from && after < to);
  }

  function onclick(event: MouseEvent): void {
    const { target } = event;
    if (followClicked(dashboard, event)) return;
    if (!(target instanceof Element) || target.closest('a, button') || !getSelection()?.isCollapsed)
      return;
    const seq = target.closest<HTMLElement>('[data-seq][data-source]')?.dataset.seq;
    if (seq) dashboard.inspect(Number(seq));
  }

  function oncopy(event: ClipboardEvent & { currentTarget: Element }): void {
    const messages = selectedMessages(event.currentTarget);
    if (messages.length === 0) return;
    event.clipboardData?.setData('text/plain', messages.map(({ text }) => text).join('\n'));
    event.preventDefault();
  }
</script>

<!-- The log is positioned to fill this box. WebKit ignores a percentage height inside a contained flex item. -->
<div
  class="relative min-h-0 min-w-0 flex-1 contain-strict"
  data-narrow={width < NARROW_WIDTH || undefined}
  bind:clientWidth={width}
>
  <!-- The keyboard scrolls it, and chooses and inspects lines with j, k and Enter. -->
  <!-- svelte-ignore a11y_no_noninteractive_tabindex, a11y_no_noninteractive_element_interactions, a11y_click_events_have_key_events -->
  <div
    role="log"
    aria-label={pinned ? `Log of ${pinned}` : 'Log'}
    aria-live="off"
    aria-busy={isBusy}
    tabindex="0"
    class="absolute inset-0 overflow-x-auto overflow-y-scroll font-mono text-sm leading-5 wrap-anywhere outline-accent/40 [overflow-anchor:none] focus-visible:outline-1"
    style:--source-width="{sourceWidth + 0.1}ch"
    style:--wrap={preferences.wrap ? 'pre-wrap' : 'pre'}
    onscroll={({ currentTarget }) => {
      scroller.scrolled();
      if (!scroller.following && currentTarget.scrollTop < NEAR_TOP) void loadEarlier();
    }}
    onwheel={({ deltaY, currentTarget }) =>
      deltaY < 0 && currentTarget.scrollTop === 0 && loadEarlier()}
    onfocusin={() => (layout.pane = pane)}
    {onclick}
    {oncopy}
    {@attach scroller.attach}
  >
    <div
      class={['pb-1.5', !preferences.wrap && 'w-max min-w-full']}
      style={columnWidths.styleFor(lens.view.columns, rows)}
    >
      {#if lens.view.columns.length > 0}<ColumnHeads isNamed={!pinned} />{/if}
      <div class="h-1.5"></div>
      {#if frame?.hasEarlier}
        <button
          class="text-accent hover:bg-hover block w-full py-1 font-sans"
          onclick={loadEarlier}
        >
          {isLoading ? 'Loading…' : frame.history ? 'Search further back' : 'Show earlier lines'}
        </button>
      {/if}
      <div style:height="{scroller.spacers.above}px"></div>
      {#each rows as row, index (row.seq)}
        {#if row.kind === 'gap'}
          <Divider seq={row.seq} text="{counted(row.count, 'line')} no longer in the history" />
        {:else}
          {#if row.hole}<Hole range={row.hole} {scroller} />{/if}
          {#if beginsDay(index, row.time)}<Divider text={formatDay(row.time)} />{/if}
          <LineRow
            {row}
            isNamed={!pinned}
            isChosen={row.seq === chosen}
            onstack={() => scroller.toggleStack(row.seq)}
          />
        {/if}
        {#each lens.markers.length > 0 ? markersAfter(index) : [] as marker (marker)}
          <Divider isMarker text="Marker · {formatClock(marker.time).slice(0, 8)}" />
        {/each}
      {/each}
      {#each frame?.unfinished ?? [] as row, index (index)}
        <LineRow {row} isNamed={!pinned} />
      {/each}
      <div style:height="{scroller.spacers.below}px"></div>
    </div>
  </div>

  {#if pastDay}
    <p
      class="floating text-soft pointer-events-none absolute top-2 right-6 z-2 px-2.5 py-0.5 text-sm"
    >
      {pastDay}
    </p>
  {/if}
  {#if !frame || frame.total + frame.unfinished.length === 0}
    <EmptyLog {frame} />
  {:else if !scroller.following}
    <button
      class="button button-primary absolute right-6 bottom-4 rounded-full tabular-nums shadow-lg"
      title="Follow the log (End)"
      onclick={() => scroller.follow()}
    >
      <ArrowDown size={14} />
      {frame.unseen > 0 ? `${formatCount(frame.unseen)} new` : 'Follow'}
    </button>
  {/if}
</div>

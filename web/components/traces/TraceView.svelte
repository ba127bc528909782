<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import Link from '@lucide/svelte/icons/link';
  import X from '@lucide/svelte/icons/x';
  import { SvelteSet } from 'svelte/reactivity';
  import { formatCount } from '../../../shared/wording/format.ts';
  import { formatClock, formatDay } from '../../../shared/log/clock.ts';
  import { isErrorLevel } from '../../../shared/log/level.ts';
  import { describeTrace, formatDuration } from '../../../shared/traces/text.ts';
  import { MAX_TRACE_ENTRIES, type Trace, type TraceRow } from '../../../shared/traces/tree.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import EntryDetails from './EntryDetails.svelte';
  import { keepAsking } from './keep-asking.ts';
  import VirtualRows from './VirtualRows.svelte';
  import WaterfallRow from './WaterfallRow.svelte';

  const { id }: { id: string } = $props();
  const dashboard = useDashboard();
  const { lens } = dashboard;

  let trace = $state.raw<Trace>();
  let records = $state<number>();
  let isDone = $state(false);
  let failure = $state<string>();
  /** Rows go by the sequence numbers of their records. It is null once the details have been closed. */
  let chosen = $state<number | null>();
  const folded = new SvelteSet<number>();

  const rows = $derived.by(() => {
    const shown: TraceRow[] = [];
    for (
      let at = 0, row;
      (row = trace?.rows[at]);
      at += 1 + (folded.has(row.entry.seq) ? row.descendants : 0)
    )
      shown.push(row);
    return shown;
  });

  /** At first it is what has gone wrong, if anything has. */
  const entry = $derived.by(() => {
    const entries = trace?.rows.map((row) => row.entry) ?? [];
    if (chosen !== undefined) return entries.find(({ seq }) => seq === chosen);
    const errors = entries.filter(({ level }) => isErrorLevel(level));
    return errors.find(({ stack }) => stack) ?? errors.at(-1);
  });

  $effect(() =>
    keepAsking(
      dashboard,
      (_, api) => api.findTrace(id, records),
      (answer) => {
        trace = answer.trace ?? trace;
        ({ records, isDone } = answer);
      },
      (message) => (failure = message),
    ),
  );
</script>

<header class="border-line flex items-center gap-2 border-b py-1.5 pr-2 pl-1.5">
  <IconButton icon={ArrowLeft} label="All traces" onclick={() => lens.showTrace('list')} />
  <div class="flex min-h-7.5 min-w-0 flex-1 flex-wrap items-center gap-x-3">
    <h2 class="truncate font-semibold">{trace?.name || 'Trace'}</h2>
    {#if trace?.rows.length}
      <span class="text-soft text-sm">{describeTrace(trace)}</span>
      <time class="text-faint text-sm tabular-nums" title={formatDay(trace.start)}>
        {formatClock(trace.start)}
      </time>
    {/if}
    {#if !isDone}<span class="text-faint text-sm">Searching…</span>{/if}
  </div>
  <code class="text-faint @max-4xl:hidden">{id}</code>
  <IconButton icon={Link} label="Copy a link to this trace" onclick={() => dashboard.copyLink()} />
  <IconButton icon={X} label="Back to the log" onclick={() => lens.showTrace(undefined)} />
</header>

{#if failure}<p role="alert" class="text-bad px-3 py-2 text-sm">{failure}</p>{/if}
{#if trace && trace.rows.length > 0}
  {@const whole = trace}
  {#if (records ?? 0) >= MAX_TRACE_ENTRIES}
    <p class="text-warn px-3 py-1.5 text-sm">
      These are only its last {formatCount(MAX_TRACE_ENTRIES)} records.
    </p>
  {:else if trace.spans === 0 && isDone}
    <p class="text-soft px-3 py-1.5 text-sm">
      No span of this trace has been received. These are its logs.
    </p>
  {/if}
  <div
    class="text-faint border-line flex shrink-0 overflow-y-scroll border-b text-xs"
    aria-hidden="true"
  >
    <span class="w-1/2"></span>
    <span class="mr-18 flex flex-1 justify-between py-1 tabular-nums">
      {#each [0, 0.5, 1] as share (share)}<span>
          {formatDuration(share * trace.duration)}
        </span>{/each}
    </span>
  </div>
  <VirtualRows items={rows} label="Waterfall">
    {#snippet row(row: TraceRow)}
      {@const { seq } = row.entry}
      <WaterfallRow
        {row}
        trace={whole}
        isChosen={seq === entry?.seq}
        isFolded={folded.has(seq)}
        onchoose={() => (chosen = seq)}
        onfold={() => folded.delete(seq) || folded.add(seq)}
      />
    {/snippet}
  </VirtualRows>
  {#if entry}<EntryDetails {entry} start={trace.start} onclose={() => (chosen = null)} />{/if}
{:else if isDone}
  <p class="text-soft p-10 text-center">The history has nothing of this trace.</p>
{/if}

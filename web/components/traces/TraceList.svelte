<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { counted, formatCount } from '../../../shared/wording/format.ts';
  import { formatClock, formatDay } from '../../../shared/log/clock.ts';
  import type { TraceSummary } from '../../../shared/traces/list.ts';
  import { formatDuration } from '../../../shared/traces/text.ts';
  import type { ListAnswer, ListWish } from '../../../shared/traces/trace-search.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import SourceName from '../SourceName.svelte';
  import { keepAsking } from './keep-asking.ts';
  import VirtualRows from './VirtualRows.svelte';

  let { wish = $bindable() }: { wish: ListWish } = $props();
  const dashboard = useDashboard();
  const { lens, session } = dashboard;

  let answer = $state.raw<ListAnswer>();
  let failure = $state<string>();
  const traces = $derived(answer?.traces ?? []);
  const longest = $derived(Math.max(0.001, ...traces.map(({ duration }) => duration)));

  $effect(() => {
    const asked = { ...wish };
    return keepAsking(
      dashboard,
      (_, api) => api.listTraces(asked),
      (given) => (answer = given),
      (message) => (failure = message),
    );
  });
</script>

{#snippet row({ id, name, start, duration, spans, failedSpans, sources }: TraceSummary)}
  <button
    data-row
    class="hover:bg-hover flex size-full items-center gap-3 px-3 text-left text-sm"
    onclick={() => lens.showTrace(id)}
  >
    <time class="text-faint shrink-0 font-mono @max-xl:hidden" title={formatDay(start)}>
      {formatClock(start)}
    </time>
    <span class="flex min-w-0 flex-1 gap-2.5">
      <span class={['truncate font-medium', failedSpans > 0 && 'text-bad']}>{name}</span>
      {#each sources.slice(0, 4) as source (source)}<SourceName
          name={source}
          class="shrink-[4]"
        />{/each}
    </span>
    {#if failedSpans > 0}<span class="text-bad shrink-0">
        {formatCount(failedSpans)} failed
      </span>{/if}
    <span class="text-faint w-20 shrink-0 text-right tabular-nums @max-xl:hidden">
      {counted(spans, 'span')}
    </span>
    <span class="w-14 shrink-0 text-right tabular-nums">{formatDuration(duration)}</span>
    <span class="w-1/5 shrink-0">
      <span
        class={['block h-2 min-w-0.5 rounded-xs', failedSpans > 0 ? 'bg-bad' : 'bg-accent/70']}
        style:width="{(100 * duration) / longest}%"
      ></span>
    </span>
  </button>
{/snippet}

<header class="border-line flex flex-wrap items-center gap-2 border-b py-1.5 pr-2 pl-3">
  <h2 class="font-semibold">Traces</h2>
  <input
    class="field min-w-40 flex-1 font-mono text-sm"
    type="search"
    aria-label="Search the traces"
    aria-invalid={answer?.queryError !== undefined}
    placeholder="Any span: checkout, level>=error, duration>200, source:api"
    bind:value={wish.query}
  />
  <select class="field text-sm" aria-label="Order" bind:value={wish.order}>
    <option value="newest">Newest first</option>
    <option value="slowest">Slowest first</option>
  </select>
  <IconButton icon={X} label="Back to the log" onclick={() => lens.showTrace(undefined)} />
</header>

{#if failure ?? answer?.queryError}
  <p role="alert" class="text-bad px-3 py-2 text-sm">{failure ?? answer?.queryError}</p>
{:else if answer?.isDone && traces.length === 0}
  <p class="text-soft mx-auto max-w-md p-10 text-center">
    {#if wish.query}
      No trace has such a span.
    {:else if session.state?.telemetry}
      No spans yet. Processes that use an OpenTelemetry SDK send them to <code>
        {session.state.telemetry.url}
      </code>.
    {:else}
      No spans yet. Add <code>telemetry &lbrace;&rbrace;</code> to jaffle.hcl to take them in.
    {/if}
  </p>
{/if}
<VirtualRows items={traces} label="Traces" {row} />
<footer class="border-line text-faint flex h-8 items-center gap-3 border-t px-3 text-sm">
  {#if answer}
    {answer.total > traces.length ? `The ${wish.order} ${formatCount(traces.length)} of` : ''}
    {counted(answer.total, 'trace')}{answer.isDone ? '' : ', searching…'}
  {/if}
  {#if answer?.hasOlder}<button class="button button-quiet" onclick={() => wish.pages++}>
      Search older spans
    </button>{/if}
</footer>

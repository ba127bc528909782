<script lang="ts">
  import Columns3 from '@lucide/svelte/icons/columns-3';
  import Minus from '@lucide/svelte/icons/minus';
  import type { FieldSummary } from '../../../shared/fields/counts.ts';
  import { counted, formatCount } from '../../../shared/wording/format.ts';
  import { quoteValue } from '../../../shared/query/print.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';

  const { summary, total }: { summary: FieldSummary; total: number } = $props();
  const { lens } = useDashboard();

  const FIRST_VALUES = 5;

  /** The values of an id or a duration are mostly different, and the commonest tell nothing. */
  const MAX_TELLING_VALUES = 20;

  const { field, records, distinct, hasMore, values, numbers } = $derived(summary);
  const isVaried = $derived(
    distinct > MAX_TELLING_VALUES && (numbers !== undefined || (values[0]?.count ?? 0) < 2),
  );
  let isOpen = $state(false);
  const listed = $derived(isOpen ? values : values.slice(0, isVaried ? 0 : FIRST_VALUES));
  const spread = $derived(
    numbers && distinct > 1
      ? Object.entries({ median: numbers.median, p95: numbers.p95, max: numbers.max })
      : [],
  );
</script>

<li class="py-2 pr-2 pl-3.5" aria-label={field}>
  <div class="flex items-center gap-2">
    <h3 class="min-w-0 flex-1 truncate font-mono text-sm font-semibold" title={field}>{field}</h3>
    <span class="text-faint text-sm tabular-nums" title="In {counted(records, 'record')}">
      {Math.max(1, Math.floor((100 * records) / total))}%
    </span>
    <IconButton
      icon={Columns3}
      label="Show {field} as a column"
      aria-pressed={lens.view.columns.includes(field)}
      onclick={() => lens.toggleColumn(field)}
    />
  </div>
  {#if spread.length > 0}
    <p class="-ml-1.5 flex flex-wrap text-sm tabular-nums">
      {#each spread as [name, amount] (name)}
        <button
          class="hover:bg-hover rounded-sm px-1.5 py-0.5"
          title="Show only {field}>={amount}"
          onclick={() => lens.narrowBy(`${field}>=${amount}`)}
        >
          <span class="text-faint">{name}</span>
          {Number.isInteger(amount) ? amount : Number(amount.toPrecision(4))}
        </button>
      {/each}
    </p>
  {/if}
  <ol class="-ml-1.5 text-sm">
    {#each listed as { value, count } (value)}
      {@const term = `${field}=${quoteValue(value)}`}
      <li class="flex items-center gap-1">
        <button
          class="hover:bg-hover relative flex h-6 min-w-0 flex-1 items-center gap-3 rounded-sm px-1.5 text-left"
          title="Show only {term}"
          onclick={() => lens.narrowBy(term)}
        >
          <span
            class="bg-accent/10 absolute inset-y-0.5 left-0 rounded-sm"
            style:width="{(100 * count) / records}%"
          ></span>
          <span class="min-w-0 flex-1 truncate font-mono">{value || '""'}</span>
          <span class="text-soft tabular-nums">{formatCount(count)}</span>
        </button>
        <IconButton icon={Minus} label="Exclude {term}" onclick={() => lens.narrowBy(`-${term}`)} />
      </li>
    {/each}
  </ol>
  {#if listed.length < distinct || hasMore}
    <button
      class="text-faint enabled:hover:text-ink text-sm"
      disabled={listed.length === values.length}
      onclick={() => (isOpen = true)}
    >
      {hasMore ? 'Over ' : ''}{counted(distinct, 'value')}{listed.length < values.length
        ? ': show the commonest'
        : ''}
    </button>
  {/if}
</li>

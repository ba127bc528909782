<script lang="ts">
  import { untrack } from 'svelte';
  import { counted, formatCount } from '../../../shared/wording/format.ts';
  import type { PatternSummary } from '../../../shared/patterns/miner.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import Panel from '../controls/Panel.svelte';
  import SourceName from '../SourceName.svelte';
  import PatternActions from './PatternActions.svelte';
  import PatternLabel from './PatternLabel.svelte';

  const { session } = useDashboard();

  const patterns = $derived(session.summary?.patterns);
  let isPointedAt = false;
  let listed = $state.raw<PatternSummary[]>([]);

  /** Ids do not last: after a new filter, the records are grouped and numbered afresh. */
  const keyOf = ({ source, level, label }: PatternSummary): string => `${source} ${level} ${label}`;

  // Under the pointer, the order holds still, so that a click lands on what it was aimed at.
  $effect(() => {
    const before = untrack(() => listed).map(keyOf);
    const place = (pattern: PatternSummary): number =>
      before.includes(keyOf(pattern)) ? before.indexOf(keyOf(pattern)) : before.length;
    const top = patterns?.top ?? [];
    listed = isPointedAt ? top.toSorted((a, b) => place(a) - place(b)) : top;
  });
</script>

<Panel title="Patterns">
  {#snippet actions()}
    {#if patterns}<span class="text-faint mr-1 text-sm tabular-nums">
        in {counted(patterns.lines, 'record')}
      </span>{/if}
  {/snippet}
  {#if listed.length === 0}
    <p class="text-soft">
      {patterns ? 'There are no lines in this view to group.' : 'Grouping lines…'}
    </p>
  {/if}
  <ol
    class="divide-line -m-3.5 divide-y"
    onpointerenter={() => (isPointedAt = true)}
    onpointerleave={() => (isPointedAt = false)}
  >
    {#each listed as { id, source, level, label, query, regex, count } (id)}
      <li class="py-2 pr-2 pl-3.5">
        <div class="flex items-center gap-2.5 text-sm">
          <span class="min-w-9 font-semibold tabular-nums">{formatCount(count)}</span>
          <span class="bg-line h-1 w-16 overflow-hidden rounded-full">
            <span
              class="bg-accent block h-full min-w-0.5"
              style:width="{(100 * count) / (patterns?.lines || 1)}%"
            ></span>
          </span>
          <SourceName name={source} class="flex-1" />
          {#if level !== 'info'}<span class="text-soft">{level}</span>{/if}
          <div class="flex"><PatternActions compact {label} {query} {regex} {source} /></div>
        </div>
        <PatternLabel {label} />
      </li>
    {/each}
  </ol>
</Panel>

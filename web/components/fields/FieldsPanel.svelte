<script lang="ts">
  import { untrack } from 'svelte';
  import type { FieldSummary } from '../../../shared/fields/counts.ts';
  import { counted } from '../../../shared/wording/format.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import Panel from '../controls/Panel.svelte';
  import FieldItem from './FieldItem.svelte';

  const { session } = useDashboard();

  const fields = $derived(session.summary?.fields);
  let wanted = $state('');
  let isPointedAt = false;
  let listed = $state.raw<FieldSummary[]>([]);

  /** Puts items in the order that they had before, with new ones last. */
  function inOldOrder<T>(items: T[], before: T[], keyOf: (item: T) => string): T[] {
    const keys = before.map(keyOf);
    const place = (item: T): number =>
      keys.includes(keyOf(item)) ? keys.indexOf(keyOf(item)) : keys.length;
    return items.toSorted((a, b) => place(a) - place(b));
  }

  // Under the pointer, the order holds still, so that a click lands on what it was aimed at.
  $effect(() => {
    const before = untrack(() => (isPointedAt ? listed : []));
    listed = inOldOrder(fields?.all ?? [], before, ({ field }) => field).map((summary) => {
      const old = before.find(({ field }) => field === summary.field)?.values ?? [];
      return { ...summary, values: inOldOrder(summary.values, old, ({ value }) => value) };
    });
  });

  const shown = $derived(
    listed.filter(({ field }) => field.toLowerCase().includes(wanted.trim().toLowerCase())),
  );
</script>

<Panel title="Fields">
  {#snippet actions()}
    {#if fields}<span class="text-faint mr-1 text-sm tabular-nums">
        in {counted(fields.records, 'record')}
      </span>{/if}
  {/snippet}
  {#if listed.length === 0}
    <p class="text-soft">
      {fields
        ? 'No record in this view has fields. They come from JSON, key=value pairs and access lines.'
        : 'Counting fields…'}
    </p>
  {:else}
    <input
      type="search"
      class="field"
      aria-label="Find a field"
      placeholder="Find a field"
      spellcheck="false"
      bind:value={wanted}
    />
    <ul
      class="divide-line border-line -mx-3.5 -mt-1.5 -mb-3.5 divide-y border-t"
      onpointerenter={() => (isPointedAt = true)}
      onpointerleave={() => (isPointedAt = false)}
    >
      {#each shown as summary (summary.field)}
        <FieldItem {summary} total={fields?.records ?? 1} />
      {/each}
    </ul>
  {/if}
</Panel>

<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { isNamed }: { isNamed: boolean } = $props();
  const { lens } = useDashboard();
</script>

<!-- Its parts are as wide as those of a row. -->
<div
  role="group"
  aria-label="Columns"
  class="border-line bg-panel text-faint sticky top-0 z-1 -mb-px flex gap-x-2.5 border-b px-3 py-0.5 select-none narrow:flex-wrap"
>
  <span class="w-[12ch] shrink-0 narrow:hidden">time</span>
  {#if isNamed}<span class="w-(--source-width) shrink-0 narrow:hidden"></span>{/if}
  <span class="w-4 shrink-0 narrow:hidden"></span>
  {#each lens.view.columns as field, index (field)}
    <button
      class="hover:text-ink flex shrink-0 items-center gap-0.5"
      style:width="var(--column-{index})"
      title="Remove the column {field}"
      aria-label="Remove the column {field}"
      onclick={() => lens.toggleColumn(field)}
    >
      <span class="truncate">{field}</span><X size={12} class="shrink-0" />
    </button>
  {/each}
  <span class="narrow:hidden">message</span>
</div>

<!-- A list of rows of one height, of which only those in view are drawn. The arrow keys move through it. -->
<script lang="ts" generics="Item">
  import type { Snippet } from 'svelte';

  const ROW_HEIGHT = 28;
  const MARGIN_ROWS = 10;

  const { items, label, row }: { items: Item[]; label: string; row: Snippet<[Item]> } = $props();

  let top = $state(0);
  let height = $state(0);
  const first = $derived(Math.max(0, Math.floor(top / ROW_HEIGHT) - MARGIN_ROWS));
  const shown = $derived(
    items.slice(first, first + Math.ceil(height / ROW_HEIGHT) + 2 * MARGIN_ROWS),
  );

  function step(event: KeyboardEvent): void {
    const item = event.target instanceof Element ? event.target.closest('li') : null;
    const next = { ArrowDown: item?.nextElementSibling, ArrowUp: item?.previousElementSibling }[
      event.key
    ];
    if (!next) return;
    event.preventDefault();
    next.querySelector<HTMLElement>('[data-row]')?.focus();
  }
</script>

<div
  class="min-h-0 flex-1 overflow-y-scroll [overflow-anchor:none]"
  bind:clientHeight={height}
  onscroll={({ currentTarget }) => (top = currentTarget.scrollTop)}
>
  <!-- svelte-ignore a11y_no_noninteractive_element_interactions (the keys come from the rows' buttons) -->
  <ul
    aria-label={label}
    style:height="{items.length * ROW_HEIGHT}px"
    style:padding-top="{first * ROW_HEIGHT}px"
    onkeydown={step}
  >
    {#each shown as item, index (first + index)}
      <li class="relative" style:height="{ROW_HEIGHT}px">{@render row(item)}</li>
    {/each}
  </ul>
</div>

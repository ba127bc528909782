<script lang="ts">
  import type { Excerpt } from '../../../shared/problems/problem.ts';

  const { excerpt, marked }: { excerpt: Excerpt; marked: number | null } = $props();

  const { start, lines } = $derived(excerpt);
  /** The indentation that all the lines share, which is left out. */
  const indent = $derived(
    Math.min(...lines.filter((line) => line.trim()).map((line) => line.search(/\S/))),
  );
</script>

<!-- It scrolls, so the keyboard must be able to reach it. -->
<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div
  role="group"
  aria-label="Source lines"
  tabindex="0"
  class="border-line overflow-x-auto border-t py-1.5 font-mono text-xs leading-4.5"
>
  <div class="w-max min-w-full">
    {#each lines as line, index (index)}
      {@const isMarked = start + index === marked}
      <div
        data-marked={isMarked || undefined}
        class={[
          'flex gap-3 border-l-2 pr-3 pl-2.5',
          isMarked ? 'border-bad bg-bad/10' : 'text-soft border-transparent',
        ]}
      >
        <span
          class={['text-right select-none', isMarked ? 'text-bad' : 'text-faint']}
          style:width="{String(start + lines.length - 1).length}ch"
        >
          {start + index}
        </span>
        <span class="whitespace-pre [tab-size:2]">{line.slice(indent)}</span>
      </div>
    {/each}
  </div>
</div>

<script lang="ts">
  import type { RowSpan } from '../../../shared/view/rows.ts';
  import { lookOf } from './span-style.ts';

  const { spans }: { spans: RowSpan[] } = $props();
</script>

{#each spans as { text, style, hit }, index (index)}
  {#if hit}
    <mark class="bg-hit text-ink rounded-xs">{text}</mark>
  {:else if style}
    {@const look = lookOf(style)}
    <span class={look.class} style:color={look.color} style:background={look.background}>
      {text}
    </span>
  {:else}
    {text}
  {/if}
{/each}

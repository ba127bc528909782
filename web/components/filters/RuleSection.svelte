<script lang="ts" generics="Rule">
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import type { Snippet } from 'svelte';
  import IconButton from '../controls/IconButton.svelte';

  const {
    title,
    noun,
    addLabel,
    rules = $bindable(),
    blank,
    row,
  }: {
    title: string;
    /** What one of the rules is called. */
    noun: string;
    addLabel: string;
    rules: Rule[];
    blank: () => Rule;
    row: Snippet<[index: number, rule: Rule]>;
  } = $props();
</script>

<section class="-mb-1.5 flex flex-col gap-1.5">
  <div class="flex items-center justify-between">
    <h3 class="heading">{title}</h3>
    <IconButton icon={Plus} label={addLabel} onclick={() => rules.push(blank())} />
  </div>
  {#each rules as rule, index (typeof rule === 'string' ? index : rule)}
    <div class="mb-1.5 flex items-start gap-1">
      <div class="flex min-w-0 flex-1 flex-col gap-1.5">{@render row(index, rule)}</div>
      <IconButton icon={X} label="Remove this {noun}" onclick={() => rules.splice(index, 1)} />
    </div>
  {/each}
</section>

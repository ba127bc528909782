<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';

  const {
    icon: Icon,
    label,
    onclick,
  }: { icon: LucideIcon; label: string; onclick: () => void } = $props();
</script>

<button
  class="text-faint hover:bg-hover hover:text-ink grid size-6 shrink-0 place-items-center rounded-md"
  aria-label={label}
  title={label}
  {onclick}
>
  <Icon size={14} />
</button>

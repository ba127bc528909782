<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';

  const {
    icon: Icon,
    label,
    class: more,
    ...rest
  }: { icon: LucideIcon; label: string } & HTMLButtonAttributes = $props();
</script>

<button
  type="button"
  class={[
    'text-faint enabled:hover:bg-hover enabled:hover:text-ink aria-pressed:text-accent grid size-6 shrink-0 place-items-center rounded-md disabled:opacity-40 pointer-coarse:size-8',
    more,
  ]}
  aria-label={label}
  title={label}
  {...rest}
>
  <Icon size={14} />
</button>

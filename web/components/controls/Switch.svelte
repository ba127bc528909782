<script lang="ts">
  interface Props {
    label: string;
    on: boolean;
    /** Shown beside it. */
    text?: string;
    onchange(on: boolean): void;
  }

  const { label, on, text, onchange }: Props = $props();
</script>

<button
  type="button"
  role="switch"
  aria-checked={on}
  aria-label={label}
  class="text-soft hover:text-ink flex h-6 shrink-0 items-center gap-2 rounded-md text-sm font-medium outline-offset-2"
  onclick={() => onchange(!on)}
>
  {text}
  <span
    class={[
      'flex h-3.5 w-6 rounded-full p-0.5 transition-colors',
      on ? 'bg-accent' : 'bg-faint/45',
    ]}
  >
    <span class={['bg-page size-2.5 rounded-full transition-transform', on && 'translate-x-2.5']}
    ></span>
  </span>
</button>

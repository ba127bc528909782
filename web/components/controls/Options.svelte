<script lang="ts" module>
  /** Where the arrow keys move to in a list of options. */
  export function movedBy(event: KeyboardEvent, active: number, count: number): number | undefined {
    if (event.key !== 'ArrowDown' && event.key !== 'ArrowUp') return undefined;
    event.preventDefault();
    return (active + (event.key === 'ArrowDown' ? 1 : count - 1)) % count;
  }
</script>

<script lang="ts">
  interface Props {
    id: string;
    label: string;
    options: { text: string; hint?: string }[];
    active: number;
    onpick(index: number): void;
  }

  const { id, label, options, active, onpick }: Props = $props();
</script>

<!-- The keys belong to the text field that controls it, which keeps the focus. -->
<div {id} role="listbox" aria-label={label} tabindex="-1" class="max-h-80 overflow-y-auto p-1">
  {#each options as { text, hint }, index (index)}
    <div
      id="{id}-{index}"
      role="option"
      tabindex="-1"
      aria-selected={index === active}
      class="hover:bg-hover aria-selected:bg-accent/14 flex cursor-pointer items-center justify-between gap-3 rounded-md px-2.5 py-1.5"
      onmousedown={(event) => {
        event.preventDefault();
        onpick(index);
      }}
      {@attach (option) => void (index === active && option.scrollIntoView({ block: 'nearest' }))}
    >
      <span class="truncate">{text}</span>
      {#if hint}<kbd>{hint}</kbd>{/if}
    </div>
  {/each}
</div>

<script lang="ts">
  import { counted } from '../../../shared/wording/format.ts';
  import type { OutlinedException } from '../../../shared/view/inspector/error-outline.ts';
  import Message from '../log/Message.svelte';

  interface Props {
    exception: OutlinedException;
    source: string;
    isCause: boolean;
  }

  const { exception, source, isCause }: Props = $props();

  const FIRST_FRAMES = 5;
  /** With no frame of the project's own, the first few others are all there is to go by. */
  const FIRST_FOREIGN_FRAMES = 2;

  let isOpen = $state(false);

  const own = $derived(exception.frames.filter(({ isForeign }) => !isForeign));
  const first = $derived(
    own.length > 0 ? own.slice(0, FIRST_FRAMES) : exception.frames.slice(0, FIRST_FOREIGN_FRAMES),
  );
  const folded = $derived(exception.frames.length - first.length);
</script>

<div class="border-bad/50 flex flex-col items-start gap-1 border-l-2 pl-2.5">
  <p class="log-text text-bad font-semibold">
    {#if isCause}<span class="text-faint mr-1.5 font-sans font-normal">Caused by</span>{/if}<Message
      content={exception.heading}
      {source}
    />
  </p>
  <ul class="font-mono text-sm leading-5 wrap-anywhere">
    {#each isOpen ? exception.frames : first as { name, place, isForeign }, index (index)}
      <li class={['pl-3 -indent-3', isForeign && 'text-faint **:text-faint']}>
        {name ?? ''}
        <span class="text-soft"><Message content={place} {source} /></span>
      </li>
    {/each}
  </ul>
  {#if folded > 0}
    <button
      class="text-faint hover:text-ink text-sm"
      aria-expanded={isOpen}
      onclick={() => (isOpen = !isOpen)}
    >
      {isOpen ? 'Fewer frames' : counted(folded, 'more frame')}
    </button>
  {/if}
</div>

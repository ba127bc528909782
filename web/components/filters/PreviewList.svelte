<script lang="ts">
  import { counted } from '../../../shared/wording/format.ts';
  import type { Preview } from '../../../shared/view/preview.ts';
  import Message from '../log/Message.svelte';

  const { result, isStale }: { result: Preview['result']; isStale: boolean } = $props();
</script>

<section aria-label="Preview" class="flex flex-col gap-2">
  <h3 class="heading">Preview{isStale && result ? ', as it last worked' : ''}</h3>
  {#if result?.failure}<p class="text-warn text-sm wrap-anywhere">
      Some lines are left as they were: {result.failure}
    </p>{/if}
  {#each result?.samples ?? [] as { seq, before, after } (seq)}
    <div class="log-text border-line bg-page rounded-md border">
      <p class={['text-faint line-clamp-3  px-2.5 my-1', !after && 'line-through']} data-before>
        <Message content={before} />
      </p>
      {#if after}<p class="border-line border-t px-2.5 py-1" data-after>
          <Message content={after} />
        </p>{/if}
    </div>
  {:else}
    <p class="text-soft">
      {result
        ? `It changes none of the last ${counted(result.looked, 'line')}.`
        : 'Lines that it hides or changes appear here as you type.'}
    </p>
  {/each}
</section>

<script lang="ts">
  import { counted } from '../../../shared/wording/format.ts';
  import type { SeqRange } from '../../../shared/log/chunk.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import type { Scroller } from '../../state/scroller.svelte.ts';
  import Divider from './Divider.svelte';

  const { range, scroller }: { range: SeqRange; scroller: Scroller } = $props();
  const { session } = useDashboard();

  const STEP_LINES = 5000;

  const { from, to } = $derived(range);

  function load(part: SeqRange, stayAt?: number): void {
    if (stayAt === undefined) scroller.pause();
    else scroller.center(stayAt);
    void session.worker.ask((view) => view.load(part));
  }
</script>

{#snippet step(text: string, onclick: () => void)}
  <button class="text-accent hover:underline" {onclick}>{text}</button>
{/snippet}

<Divider text="{counted(to - from + 1, 'line')} not loaded">
  {#if to - from < STEP_LINES}
    {@render step('Show them', () => load({ from, to }))}
  {:else}
    {@render step('Show the first', () => load({ from, to: from + STEP_LINES - 1 }))}
    {@render step('Show the last', () => load({ from: to - STEP_LINES + 1, to }, to + 1))}
  {/if}
</Divider>

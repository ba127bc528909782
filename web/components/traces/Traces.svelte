<script lang="ts">
  import type { ListWish } from '../../../shared/traces/trace-search.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import TraceList from './TraceList.svelte';
  import TraceView from './TraceView.svelte';

  const { lens, session } = useDashboard();

  /** It is kept here, so that it outlasts a look at one trace. */
  let wish = $state<ListWish>({ query: '', order: 'newest', pages: 1 });

  $effect(() => () => void session.worker.ask((_, api) => api.forgetTraces()));
</script>

<section aria-label="Traces" class="bg-page @container absolute inset-0 flex flex-col">
  {#if lens.view.trace === 'list'}
    <TraceList bind:wish />
  {:else if lens.view.trace}
    {#key lens.view.trace}<TraceView id={lens.view.trace} />{/key}
  {/if}
</section>

<script lang="ts">
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { hasErrors, hasFailed, isHealthy } from '../../../shared/sources/condition.ts';

  const dashboard = useDashboard();
  const { session } = dashboard;

  const ready = $derived(session.sources.filter(isHealthy).length);
  const failed = $derived(session.sources.filter(hasFailed));
  const withErrors = $derived(session.sources.filter(hasErrors));
</script>

<!-- A phone has room for only the worst of the three. -->
<div class="flex shrink-0 items-center gap-2 text-sm">
  {#if ready > 0}
    <span class={['text-faint', failed.length + withErrors.length > 0 && 'max-sm:hidden']}>
      {ready} ready
    </span>
  {/if}
  {#if withErrors.length > 0}
    <button
      class={['text-warn h-6 font-medium hover:underline', failed.length > 0 && 'max-sm:hidden']}
      onclick={() => dashboard.showTrouble(withErrors)}
    >
      {withErrors.length} with errors
    </button>
  {/if}
  {#if failed.length > 0}
    <button
      class="text-bad h-6 font-medium hover:underline"
      onclick={() => dashboard.showTrouble(failed)}
    >
      {failed.length} failed
    </button>
  {/if}
</div>

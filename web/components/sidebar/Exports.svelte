<script lang="ts">
  import { describeExport } from '../../../shared/traces/export-state.ts';
  import { formatClock } from '../../../shared/log/clock.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { session } = useDashboard();

  const COLORS = { ok: 'text-good', retrying: 'text-warn', refused: 'text-bad' };
</script>

<section
  aria-label="Exports"
  class="border-line flex flex-col gap-2 border-t px-3.5 py-2.5 text-sm"
>
  <h2 class="heading">Exports</h2>
  {#each session.state?.exports ?? [] as each (each.name)}
    <div>
      <p class="flex justify-between gap-2 font-medium">
        <span class="truncate">{each.name}</span><span class={COLORS[each.state]}>
          {each.state}
        </span>
      </p>
      <p class="text-faint tabular-nums">{describeExport(each)}</p>
      {#if each.lastError}
        <p class="text-soft line-clamp-3 wrap-anywhere" title={each.lastError.message}>
          {formatClock(each.lastError.time).slice(0, 8)}: {each.lastError.message}
        </p>
      {/if}
    </div>
  {/each}
</section>

<script lang="ts">
  import type { SourceState } from '../../../shared/protocol.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { hasFailed } from '../../../shared/sources/condition.ts';
  import PlaceLink from '../problems/PlaceLink.svelte';

  /** `detail` is what did not fit beside the source's name. */
  const { source, detail }: { source: SourceState; detail: string | undefined } = $props();
  const { session, layout } = useDashboard();

  /** With no more sources than this, there is room for a second line of the cause. */
  const FEW_SOURCES = 10;

  /** The package before an exception's type, as in `django.db.utils.`, would fill the row. */
  const PACKAGE = /^(?:[a-z_]\w*\.)+(?=[A-Z]\w*: )/;

  const { problem } = $derived(source);
</script>

{#if problem}
  <div class="-mt-0.5 pr-1.5 pb-1.5 pl-5.25 text-xs leading-4">
    <button
      class={[
        'relative block max-w-full text-left hover:underline pointer-coarse:py-1',
        hasFailed(source) ? 'text-bad' : 'text-warn',
      ]}
      title={problem.message}
      onclick={() => layout.showProblem(problem)}
    >
      <span
        class={session.sources.length > FEW_SOURCES
          ? 'block truncate'
          : 'line-clamp-2 wrap-anywhere'}
      >
        {problem.message.replace(PACKAGE, '')}
      </span>
    </button>
    <div class="flex items-baseline gap-2">
      <PlaceLink
        {problem}
        isShort
        class="relative max-w-full shrink-0 truncate pointer-coarse:py-1"
      />
      {#if detail && detail !== problem.message}
        <span class="text-faint truncate">{detail}</span>
      {/if}
    </div>
  </div>
{:else if detail}
  <p
    class={[
      'mb-1 line-clamp-3 pr-1.5 pl-5.25 text-xs leading-4',
      hasFailed(source) ? 'text-bad' : 'text-faint',
    ]}
  >
    {detail}
  </p>
{/if}

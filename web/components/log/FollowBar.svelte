<script lang="ts">
  import ArrowLeft from '@lucide/svelte/icons/arrow-left';
  import { counted } from '../../../shared/wording/format.ts';
  import { isTraceId } from '../../../shared/traces/ids.ts';
  import type { RequestOffer } from '../../../shared/view/inspector/request-offer.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { stopFollowing } from '../../state/following.ts';
  import { REPLACED } from '../../state/view-worker.ts';
  import IconButton from '../controls/IconButton.svelte';
  import OpenTrace from '../traces/OpenTrace.svelte';
  import HideRequests from './HideRequests.svelte';

  const { id }: { id: string } = $props();
  const dashboard = useDashboard();

  /** The record with a request's path is among its first. */
  const MAX_TRIED_ROWS = 10;

  const frame = $derived(dashboard.scrollers[0].frame);
  /** As text, so that a frame with the same rows asks nothing. */
  const seqs = $derived(
    JSON.stringify(frame?.rows.slice(0, MAX_TRIED_ROWS).map(({ seq }) => seq) ?? []),
  );
  let offer = $state.raw<RequestOffer>();

  $effect(() => {
    const [followed, tried] = [id, JSON.parse(seqs)];
    let isCurrent = true;
    void dashboard.session.worker
      .ask((view) => view.requestOffer(followed, tried))
      .then((answer) => {
        if (isCurrent && answer !== REPLACED) offer = answer;
      });
    return () => (isCurrent = false);
  });
</script>

<section
  aria-label="Following"
  class="border-line bg-accent/6 flex shrink-0 flex-wrap items-center gap-x-2 border-b px-1.5 py-1 text-sm"
>
  <div class="flex h-7 min-w-0 flex-auto items-center gap-2">
    <IconButton icon={ArrowLeft} label="Stop following" onclick={() => stopFollowing(dashboard)} />
    <p class="text-soft truncate">Following <code class="text-ink">{id}</code></p>
    <span class="text-faint shrink-0 tabular-nums">{counted(frame?.total ?? 0, 'record')}</span>
  </div>
  {#if isTraceId(id)}<OpenTrace {id} />{/if}
  {#if offer?.id === id}<HideRequests {offer} />{/if}
</section>

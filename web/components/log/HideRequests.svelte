<script lang="ts">
  import EyeOff from '@lucide/svelte/icons/eye-off';
  import { hidingRequests } from '../../../shared/filters/recipes.ts';
  import { followedId } from '../../../shared/query/print.ts';
  import type { RequestOffer } from '../../../shared/view/inspector/request-offer.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { stopFollowing } from '../../state/following.ts';

  const { offer }: { offer: RequestOffer } = $props();
  const dashboard = useDashboard();

  function hide(): void {
    const { id, path, query, source } = offer;
    dashboard.addFilter(hidingRequests(path, query, source));
    // Nothing would be left to see.
    if (followedId(dashboard.lens.view.query) === id) stopFollowing(dashboard);
  }
</script>

<button
  class="button button-quiet max-w-full min-w-0 shrink"
  title="Hides each such request with all of its records. Failures stay."
  onclick={hide}
>
  <EyeOff size={14} class="shrink-0" />
  <span class="truncate">Hide all <code>{offer.path}</code> requests</span>
</button>

<script lang="ts">
  import type { Lens } from '../../state/lens.svelte.ts';
  import type { Session } from '../../state/session.svelte.ts';
  import { sourceLook } from '../source-look.ts';
  import SourceItem from './SourceItem.svelte';

  const { session, lens }: { session: Session; lens: Lens } = $props();

  const sources = $derived(session.state?.sources ?? []);
  const isLive = $derived(session.status.name === 'live');
  const canControl = $derived(isLive && session.state?.role === 'owner');
</script>

<nav
  aria-label="Sources"
  class="border-line bg-panel flex shrink-0 flex-col max-md:border-b md:w-60 md:border-r"
>
  <ul
    class={[
      'flex flex-1 gap-0.5 overflow-auto p-1.5 max-md:*:w-44 max-md:*:shrink-0 md:flex-col',
      !isLive && 'grayscale',
    ]}
  >
    {#each sources as source (source.name)}
      <SourceItem
        {source}
        color={sourceLook(source.name, sources).color}
        picked={lens.sources?.includes(source.name) ?? false}
        onpick={(add) => lens.pickSource(source.name, add)}
        oncontrol={canControl ? (action) => session.control(source.name, action) : undefined}
      />
    {/each}
  </ul>
  {#if session.state?.role === 'viewer'}
    <p class="border-line text-faint border-t px-3.5 py-2.5 text-sm">
      Read-only. To control processes, use the link that <code>jaffle start</code> printed.
    </p>
  {/if}
</nav>

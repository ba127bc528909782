<script lang="ts">
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import Unplug from '@lucide/svelte/icons/unplug';
  import X from '@lucide/svelte/icons/x';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';

  const { session, notices } = useDashboard();

  const status = $derived(session.status);
</script>

{#if status.name === 'lost' || status.name === 'refused'}
  <div role="alert" class="border-line bg-bad/10 flex items-center gap-2.5 border-b px-3 py-2">
    <Unplug size={14} class="text-bad shrink-0" />
    {#if status.name === 'refused'}
      <p>{status.message}</p>
    {:else}
      <p>
        <strong class="font-medium">Disconnected.</strong>
        <span class="text-soft">
          The log resumes by itself once <code>jaffle start</code> runs again.
        </span>
      </p>
    {/if}
  </div>
{/if}

{#if session.state?.configError}
  <div role="alert" class="border-line bg-bad/10 flex gap-2.5 border-b px-3 py-2">
    <TriangleAlert size={14} class="text-bad mt-0.5 shrink-0" />
    <div class="min-w-0">
      <strong class="font-medium">The last edit to the config is not applied.</strong>
      <span class="text-soft">Everything runs on as it was.</span>
      <!-- svelte-ignore a11y_no_noninteractive_tabindex (the keyboard scrolls it) -->
      <pre
        tabindex="0"
        class="mt-1.5 max-h-48 overflow-auto font-mono text-sm [font-variant-ligatures:none]">{session
          .state.configError}</pre>
    </div>
  </div>
{/if}

{#each notices.list as notice (notice.title)}
  <div
    role="alert"
    class="border-line bg-warn/10 flex items-center gap-2.5 border-b py-1.5 pr-2 pl-3"
  >
    <TriangleAlert size={14} class="text-warn shrink-0" />
    <p class="min-w-0 flex-1 wrap-anywhere">
      <strong class="font-medium">{notice.title}.</strong>
      <span class="text-soft">{notice.detail}</span>
    </p>
    <IconButton icon={X} label="Dismiss" onclick={() => notices.dismiss(notice.title)} />
  </div>
{/each}

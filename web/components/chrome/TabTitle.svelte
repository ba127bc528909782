<script lang="ts">
  import logo from '../../logo.svg?raw';
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { session } = useDashboard();

  const failed = $derived(
    session.sources.filter(({ state }) => state === 'failed' || state === 'backoff'),
  );
  const isOffline = $derived(session.status.name === 'lost' || session.status.name === 'refused');
  const trouble = $derived(
    isOffline
      ? 'Disconnected'
      : failed.length > 0 && `✕ ${failed.length === 1 ? failed[0]?.label : failed.length} failed`,
  );

  // Drawn here, because with the server gone there is nowhere to fetch an icon from.
  const icon = $derived(
    trouble ? logo.replace(/#\w{6}/g, isOffline ? '#8a92a3' : '#e03131') : logo,
  );
</script>

<svelte:head>
  <title>{[trouble, session.state?.project, 'Jaffle'].filter(Boolean).join(' · ')}</title>
  <link rel="icon" type="image/svg+xml" href="data:image/svg+xml,{encodeURIComponent(icon)}" />
</svelte:head>

<script lang="ts">
  import type { SourceState } from '../../../shared/protocol.ts';
  import logo from '../../logo.svg?raw';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import { hasErrors, hasFailed } from '../../../shared/sources/condition.ts';

  const { session } = useDashboard();

  const failed = $derived(session.sources.filter(hasFailed));
  const withErrors = $derived(session.sources.filter(hasErrors));
  const isOffline = $derived(session.status.name === 'lost' || session.status.name === 'refused');
  const who = (sources: SourceState[]): string | number | undefined =>
    sources.length === 1 ? sources[0]?.label : sources.length;
  const trouble = $derived.by(() => {
    if (isOffline) return 'Disconnected';
    if (failed.length > 0) return `✕ ${who(failed)} failed`;
    return withErrors.length > 0 && `⚠ ${who(withErrors)} with errors`;
  });

  // Drawn here, because with the server gone there is nowhere to fetch an icon from.
  const icon = $derived(
    trouble ? logo.replace(/#\w{6}/g, isOffline ? '#8a92a3' : '#e03131') : logo,
  );
</script>

<svelte:head>
  <title>{[trouble, session.state?.project, 'Jaffle'].filter(Boolean).join(' · ')}</title>
  <link rel="icon" type="image/svg+xml" href="data:image/svg+xml,{encodeURIComponent(icon)}" />
</svelte:head>

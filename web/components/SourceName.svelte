<script lang="ts">
  import type { ClassValue } from 'svelte/elements';
  import { sourceColor } from '../../shared/log/source-color.ts';
  import { useDashboard } from '../state/dashboard.svelte.ts';

  const { name, class: more }: { name: string; class?: ClassValue } = $props();
  const { session } = useDashboard();

  const names = $derived(session.sources.map((source) => source.name));
</script>

<span class={['truncate', more]} style:color="var(--source-{sourceColor(name, names)})">
  {session.sources[names.indexOf(name)]?.label ?? name}
</span>

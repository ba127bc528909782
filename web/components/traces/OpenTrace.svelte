<script lang="ts">
  import ChartNoAxesGantt from '@lucide/svelte/icons/chart-no-axes-gantt';
  import { useDashboard } from '../../state/dashboard.svelte.ts';

  const { id }: { id: string } = $props();
  const { lens, layout } = useDashboard();

  function open(): void {
    lens.showTrace(id.toLowerCase());
    layout.panel = undefined;
  }
</script>

<button class="button self-start" onclick={open}>
  <ChartNoAxesGantt size={14} />Open its trace
</button>

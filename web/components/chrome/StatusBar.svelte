<script lang="ts">
  import type { Frame } from '../../../shared/view/frame.ts';
  import { counted, formatCount } from '../../../shared/format.ts';

  const { frame, activity }: { frame: Frame | undefined; activity: string } = $props();

  const parts = $derived.by(() => {
    if (!frame) return [];
    const { total, held, hidden, isComplete } = frame;
    return [
      total < held ? `${formatCount(total)} of ${counted(held, 'line')}` : counted(held, 'line'),
      hidden > 0 && `${formatCount(hidden)} hidden by filters`,
      !isComplete && 'working…',
    ];
  });
</script>

<footer
  class="border-line bg-panel text-faint flex justify-between gap-3 border-t px-3 py-1 text-sm tabular-nums"
>
  <span class="truncate">{parts.filter(Boolean).join(' · ')}</span>
  <span>{activity}</span>
</footer>

<script lang="ts">
  import type { Level } from '../../../shared/log/level.ts';

  const { level }: { level: Level } = $props();

  const LOOKS: Record<Level, string> = {
    debug: 'text-faint',
    info: 'text-faint',
    warning: 'bg-warn/15 font-semibold text-warn',
    error: 'bg-bad/15 font-semibold text-bad',
    critical: 'bg-bad font-semibold text-page',
  };
</script>

<span
  class={[
    'select-none mt-0.5 size-4 shrink-0 rounded-sm text-center text-xs leading-4',
    LOOKS[level],
  ]}
  title={level}
>
  {level.charAt(0).toUpperCase()}
</span>

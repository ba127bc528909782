<script lang="ts">
  import type { LucideIcon } from '@lucide/svelte';
  import Check from '@lucide/svelte/icons/check';
  import Circle from '@lucide/svelte/icons/circle';
  import Clock from '@lucide/svelte/icons/clock';
  import LoaderCircle from '@lucide/svelte/icons/loader-circle';
  import RotateCw from '@lucide/svelte/icons/rotate-cw';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import X from '@lucide/svelte/icons/x';
  import type { SourceState, SourceStateName } from '../../../shared/protocol.ts';
  import { hasErrors } from '../../../shared/sources/condition.ts';

  const { source }: { source: SourceState } = $props();

  const LOOKS: Record<SourceStateName, [LucideIcon, string]> = {
    waiting: [Clock, 'text-warn'],
    starting: [LoaderCircle, 'text-warn motion-safe:animate-spin'],
    ready: [Circle, 'scale-60 fill-current text-good'],
    stopping: [LoaderCircle, 'text-faint motion-safe:animate-spin'],
    stopped: [Circle, 'scale-70 text-faint'],
    succeeded: [Check, 'text-good'],
    failed: [X, 'text-bad'],
    backoff: [RotateCw, 'text-bad'],
  };

  const [Icon, look] = $derived(
    hasErrors(source) ? [TriangleAlert, 'text-warn'] : LOOKS[source.state],
  );
</script>

<Icon size={13} strokeWidth={2.75} class="shrink-0 {look}" />

<script lang="ts">
  const {
    text,
    seq,
    isMarker = false,
  }: { text: string; seq?: number; isMarker?: boolean } = $props();
</script>

<div
  class={[
    'flex items-center gap-3 px-3 font-sans select-none',
    isMarker ? 'text-accent' : 'text-faint',
  ]}
  data-seq={seq}
>
  <span class="flex-1 border-t border-dashed border-current opacity-50"></span>
  {text}
  <span class="flex-1 border-t border-dashed border-current opacity-50"></span>
</div>

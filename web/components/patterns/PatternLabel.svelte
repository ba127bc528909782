<script lang="ts">
  const { label }: { label: string } = $props();
</script>

<p class="log-text line-clamp-3" title={label}>
  {#each label.split(/(<(?:n|id|\*)>)/) as part, index (index)}
    <span class={[index % 2 === 1 && 'text-accent']}>{part}</span>
  {/each}
</p>

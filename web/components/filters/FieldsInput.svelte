<script lang="ts">
  import CodeInput from './CodeInput.svelte';

  let { fields = $bindable() }: { fields: string[] } = $props();

  /** As it is typed, with a comma that has nothing after it yet. */
  let typed = $state(fields.join(', '));

  function change(text = ''): void {
    typed = text;
    fields = text.split(/[\s,]+/).filter(Boolean);
  }
</script>

<CodeInput
  lead="keep"
  label="Fields to keep"
  placeholder="status, user.id"
  bind:value={() => typed, change}
/>

<script lang="ts">
  let {
    value = $bindable(),
    label,
    placeholder,
    lead,
    problem,
    takesFocus = true,
  }: {
    value: string | undefined;
    label: string;
    placeholder: string;
    /** A word that stands before it. */
    lead?: string;
    problem?: string;
    /** Whether it gets the focus when it appears empty. */
    takesFocus?: boolean;
  } = $props();
</script>

<div class="flex items-center gap-1">
  {#if lead}<span class="text-faint w-8 text-sm">{lead}</span>{/if}
  <input
    class="field min-w-0 flex-1 font-mono text-sm"
    autocomplete="off"
    autocapitalize="off"
    spellcheck="false"
    aria-label={label}
    aria-invalid={!!problem}
    {placeholder}
    bind:value
    {@attach (input) => void (takesFocus && input.value === '' && input.focus())}
  />
</div>
{#if problem}<p role="alert" class="text-bad text-sm wrap-anywhere">{problem}</p>{/if}

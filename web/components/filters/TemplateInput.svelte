<script lang="ts">
  import { tick } from 'svelte';
  import type { Completions } from '../../../shared/view/preview.ts';
  import Options, { movedBy } from '../controls/Options.svelte';
  import { offersFor } from './completion.ts';

  interface Props {
    value: string;
    completions: Completions | undefined;
    invalid: boolean;
  }

  let { value = $bindable(), completions, invalid }: Props = $props();
  const id = $props.id();

  let input: HTMLInputElement;
  /** Where the reader is typing; absent while nothing should be offered. */
  let caret = $state<number>();
  let active = $state(0);

  const offers = $derived(
    caret === undefined
      ? []
      : offersFor(value.slice(0, caret), completions ?? { groups: [], jqPaths: [] }),
  );

  async function accept(index: number): Promise<void> {
    const offer = offers[index];
    if (!offer || caret === undefined) return;
    const head = value.slice(0, caret - offer.typed);
    const rest = value.slice(caret);
    // Within a call that is closed already, only the word itself is wanted.
    const insert = /^['(]/.test(rest) ? offer.text : offer.insert;
    value = head + insert + rest;
    const position = head.length + insert.length;
    [caret, active] = [insert.endsWith("('") ? position : undefined, 0];
    await tick();
    input.setSelectionRange(position, position);
  }

  function onkeydown(event: KeyboardEvent): void {
    if (offers.length === 0) return;
    active = movedBy(event, active, offers.length) ?? active;
    if (event.key === 'Enter' || event.key === 'Tab') void accept(active);
    else if (event.key === 'Escape') caret = undefined;
    else return;
    event.preventDefault();
  }
</script>

<div class="relative min-w-0 flex-1">
  <input
    role="combobox"
    aria-label="Replacement"
    aria-autocomplete="list"
    aria-expanded={offers.length > 0}
    aria-controls={id}
    aria-activedescendant={offers.length > 0 ? `${id}-${active}` : undefined}
    aria-invalid={invalid}
    class="field w-full font-mono text-sm"
    placeholder={'Text, \\1 or ${…}'}
    autocomplete="off"
    autocapitalize="off"
    spellcheck="false"
    bind:this={input}
    bind:value
    oninput={() => ([caret, active] = [input.selectionStart ?? undefined, 0])}
    onblur={() => (caret = undefined)}
    {onkeydown}
  />
  {#if offers.length > 0}
    <div class="floating absolute inset-x-0 top-full z-10 mt-1 font-mono text-sm *:max-h-44">
      <Options {id} label="Completions" options={offers} {active} onpick={accept} />
    </div>
  {/if}
</div>

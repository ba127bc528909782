<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { messageOf } from '../../../shared/wording/errors.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import IconButton from '../controls/IconButton.svelte';
  import SourceName from '../SourceName.svelte';

  const { name }: { name: string } = $props();
  const { session, layout, preferences } = useDashboard();

  const source = $derived(session.sources.find((each) => each.name === name));
  const isTty = $derived(source?.tty ?? false);
  let note = $state('');
  /** The last run that there was, so that the screen stays when it ends and is new when another starts. */
  let pid = $state<number>();
  $effect.pre(() => {
    if (source?.pid) pid = source.pid;
  });

  function attach(element: HTMLElement): () => void {
    const abort = new AbortController();
    const args = [element, session.client, name, isTty, abort.signal] as const;
    note = '';
    import('./emulator.ts')
      .then(({ runEmulator }) => runEmulator(...args))
      .then(() => 'It has ended.', messageOf)
      .then((text) => abort.signal.aborted || (note = text));
    return () => abort.abort();
  }

  function close(): void {
    layout.terminal = undefined;
    document.querySelector<HTMLElement>('[role=log]')?.focus();
  }
</script>

<svelte:window onkeydown={({ ctrlKey, key }) => ctrlKey && key === ']' && close()} />

<section
  aria-label="{source?.kernel ? 'Console' : 'Terminal'} of {name}"
  class="border-line flex h-2/5 shrink-0 flex-col border-t"
>
  <div
    class="border-line bg-panel flex h-8 shrink-0 items-center gap-2.5 border-b pr-2 pl-3 text-sm"
  >
    <SourceName {name} class="font-medium" />
    <span class="text-faint flex-1 truncate">
      {note || (source?.kernel ? 'Console' : isTty ? 'Terminal' : 'Input, a line at a time')}
    </span>
    <kbd class="pointer-coarse:hidden">Ctrl ]</kbd>
    <IconButton icon={X} label="Close the terminal" onclick={close} />
  </div>
  {#if source?.kernel}
    {#await import('./Console.svelte') then { default: Console }}<Console
        {name}
        prompt={source.kind === 'kernel' ? '>>>' : `${name}>`}
      />{/await}
  {:else}
    {#key `${pid} ${preferences.theme}`}
      <div
        class="my-1.5 ml-3 min-h-0 flex-1 overflow-hidden font-mono [&_.xterm-viewport]:bg-transparent!"
        {@attach attach}
      ></div>
    {/key}
  {/if}
</section>

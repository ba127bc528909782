<script lang="ts">
  import { untrack } from 'svelte';
  import { StyledText } from '../../../shared/log/styled-text.ts';
  import type { Content } from '../../../shared/view/rows/fragments.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import Message from '../log/Message.svelte';
  import { ConsoleSession } from './console.svelte.ts';

  const SHOWN_CHOICES = 40;

  const { name, prompt }: { name: string; prompt: string } = $props();
  const session = new ConsoleSession(
    useDashboard().session.client,
    untrack(() => name),
  );

  const contentOf = (output: string): Content => ({
    fragments: StyledText.parse(output.trimEnd()).fragments(),
    omitted: 0,
  });

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLTextAreaElement }): void {
    const { key, shiftKey, ctrlKey, currentTarget: field } = event;
    const isOneLine = !session.draft.includes('\n');
    if (key === 'Enter' && !shiftKey && !event.isComposing) void session.submit();
    // With nothing typed, Tab moves on as it does everywhere else.
    else if (key === 'Tab' && !shiftKey && session.draft !== '') void session.complete();
    else if (key === 'c' && ctrlKey && field.selectionStart === field.selectionEnd)
      session.interrupt();
    else if (key === 'ArrowUp' && (isOneLine || field.selectionStart === 0)) session.recall(1);
    else if (key === 'ArrowDown' && isOneLine) session.recall(-1);
    else return;
    event.preventDefault();
  }

  function keepAtEnd(element: HTMLElement): () => void {
    const observer = new MutationObserver(() => (element.scrollTop = element.scrollHeight));
    observer.observe(element, { childList: true, subtree: true });
    return () => observer.disconnect();
  }
</script>

<!-- svelte-ignore a11y_no_noninteractive_tabindex -->
<div
  class="log-text flex min-h-0 flex-1 flex-col overflow-y-auto px-3 py-1.5"
  role="region"
  aria-label="Output"
  aria-live="polite"
  tabindex="0"
  {@attach keepAtEnd}
>
  {#each session.entries as { code, output }, index (index)}
    <div><span class="text-accent select-none">{`${prompt} `}</span>{code}</div>
    <div><Message content={contentOf(output)} /></div>
  {/each}
  {#each session.waiting as code, index (index)}
    <div class="text-faint">{code}<span class="pl-3 italic select-none">waiting</span></div>
  {/each}
  {#if session.choices.length > 0}
    <div class="text-faint">
      {session.choices.slice(0, SHOWN_CHOICES).join('   ')}{session.choices.length > SHOWN_CHOICES
        ? '   …'
        : ''}
    </div>
  {/if}
</div>
<div class="border-line flex items-start gap-2 border-t py-1 pr-2 pl-3">
  <span class="log-text text-accent py-1">{session.question?.prompt ?? prompt}</span>
  <textarea
    class={[
      'log-text placeholder:text-faint field-sizing-content max-h-32 min-w-0 flex-1 resize-none py-1 outline-none',
      session.question?.isSecret && '[-webkit-text-security:disc]',
    ]}
    aria-label="Input of {name}"
    placeholder={session.isRunning && !session.question ? 'Running…' : 'Enter runs, Tab completes'}
    rows="1"
    spellcheck="false"
    autocapitalize="off"
    bind:value={session.draft}
    {onkeydown}
    {@attach (field) => field.focus()}></textarea>
  <button class="button" title="Ctrl C" onclick={() => session.interrupt()}>Interrupt</button>
</div>

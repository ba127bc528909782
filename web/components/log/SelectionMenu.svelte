<script lang="ts">
  import {
    hiding,
    hidingLines,
    highlighting,
    regexForSelection,
  } from '../../../shared/filters/recipes.ts';
  import { quoteTerm } from '../../../shared/query/print.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import RuleActions from '../controls/RuleActions.svelte';
  import { selectedMessages, withoutStamp } from './selected-text.ts';

  const dashboard = useDashboard();

  const WIDTH = 290;
  const HEIGHT = 40;

  let selected = $state.raw<{
    text: string;
    /** It is in a row's message and fields, which are not written as they are shown. */
    isData: boolean;
    /** It is in a line under the row's first, which can be hidden without the rest. */
    isLine: boolean;
    x: number;
    y: number;
  }>();
  let isDragging = false;

  function update(): void {
    const [message, second] = isDragging
      ? []
      : selectedMessages(document.body).filter(({ text }) => text.trim());
    const box = message && getSelection()?.getRangeAt(0).getBoundingClientRect();
    if (!message || second || !box || message.text.includes('\n')) {
      selected = undefined;
      return;
    }
    const text = withoutStamp(message).trim();
    const { element } = message;
    const isData = element.parentElement?.querySelector('[data-record]') instanceof Element;
    const isLine = element.hasAttribute('data-below') && !isData;
    const x = Math.max(4, Math.min(box.left, innerWidth - WIDTH));
    const y = box.bottom + HEIGHT + 30 < innerHeight ? box.bottom + 6 : box.top - HEIGHT;
    selected = { text, isData, isLine, x, y };
    // The text must hold still under the menu.
    dashboard.scroller.pause();
  }

  function finish(act: () => void): void {
    act();
    getSelection()?.removeAllRanges();
  }
</script>

<svelte:document
  onselectionchange={update}
  onpointerdown={({ target, pointerType }) =>
    (isDragging =
      pointerType === 'mouse' &&
      target instanceof Element &&
      target.closest('[role=log]') !== null)}
  onpointerup={() => {
    if (!isDragging) return;
    isDragging = false;
    update();
  }}
/>

{#if selected}
  {@const { text, isData, isLine, x, y } = selected}
  <div
    role="toolbar"
    tabindex="-1"
    aria-label="Make a rule from the selection"
    class="floating fixed z-20 flex p-0.5"
    style:left="{x}px"
    style:top="{y}px"
    onmousedown={(event) => event.preventDefault()}
  >
    <RuleActions
      onhide={() =>
        finish(() =>
          dashboard.addFilter(isLine ? hidingLines(text) : hiding(text, quoteTerm(text))),
        )}
      onhighlight={() =>
        finish(() => dashboard.addFilter(highlighting(text, regexForSelection(text, isData))))}
      ononly={() => finish(() => dashboard.lens.narrowBy(quoteTerm(text)))}
    />
  </div>
{/if}

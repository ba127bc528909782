<script lang="ts">
  import { hiding, highlighting, regexForSelection } from '../../../shared/filters/recipes.ts';
  import { quoteTerm, regexTerm } from '../../../shared/query/parse.ts';
  import { useDashboard } from '../../state/dashboard.svelte.ts';
  import RuleActions from '../controls/RuleActions.svelte';
  import { selectedMessages } from './selected-text.ts';

  const dashboard = useDashboard();

  const WIDTH = 290;
  const HEIGHT = 40;

  let selected = $state.raw<{
    text: string;
    regex: string;
    inRecord: boolean;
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
    const text = message.text.trim();
    const inRecord = message.element.hasAttribute('data-record') && text.includes('=');
    const x = Math.max(4, Math.min(box.left, innerWidth - WIDTH));
    const y = box.bottom + HEIGHT + 30 < innerHeight ? box.bottom + 6 : box.top - HEIGHT;
    selected = { text, regex: regexForSelection(text, inRecord), inRecord, x, y };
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
  {@const { text, regex, inRecord, x, y } = selected}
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
      onhide={() => finish(() => dashboard.addFilter(hiding(text, regex)))}
      onhighlight={() => finish(() => dashboard.addFilter(highlighting(text, regex)))}
      ononly={() =>
        finish(() => dashboard.lens.narrowBy(inRecord ? regexTerm(regex) : quoteTerm(text)))}
    />
  </div>
{/if}

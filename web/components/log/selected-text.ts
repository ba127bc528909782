/** The selected part of each message in an element, with none of the times, names and badges around them. */
export function selectedMessages(within: Element): { text: string; element: Element }[] {
  const selection = getSelection();
  if (!selection || selection.isCollapsed) return [];
  const whole = selection.getRangeAt(0);
  return [...within.querySelectorAll('[data-message]')]
    .filter((element) => whole.intersectsNode(element))
    .map((element) => {
      const part = new Range();
      part.selectNodeContents(element);
      if (element.contains(whole.startContainer))
        part.setStart(whole.startContainer, whole.startOffset);
      if (element.contains(whole.endContainer)) part.setEnd(whole.endContainer, whole.endOffset);
      return { text: part.toString(), element };
    });
}

/** A line's own time is not drawn, so a selection that begins with it is not meant to find that time alone. */
export function withoutStamp({ text, element }: { text: string; element: Element }): string {
  const parts = [...element.querySelectorAll('[data-stamp]')];
  const stamp = parts.map(({ textContent }) => textContent).join('');
  return text.startsWith(stamp) && text !== stamp ? text.slice(stamp.length) : text;
}

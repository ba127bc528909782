/**
 * Copies text, and gives whether the browser allowed it. Safari allows it only while a click or a
 * key is being handled, so the caller must have the text at hand and await nothing first.
 */
export async function copyText(text: string): Promise<boolean> {
  if (copyByCommand(text)) return true;
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/**
 * The old command comes first because it answers at once, which leaves time to try the other way.
 * It is also all that a teammate has: a page on plain http has no `navigator.clipboard`.
 */
function copyByCommand(text: string): boolean {
  let isFilled = false;
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
    event.stopPropagation();
    isFilled = true;
  };
  addEventListener('copy', fill, { capture: true });
  const isAllowed = document.execCommand('copy');
  removeEventListener('copy', fill, { capture: true });
  return isAllowed && isFilled;
}

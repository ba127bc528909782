/** A pattern for exactly this text, in RE2 and in JavaScript alike. */
export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

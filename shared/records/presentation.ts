// How a line of data reads: its message first, then its fields, and any stack under them. The page
// draws this, and a search looks in it, so what a reader sees is what a search can find.
import { StyledText, visibleText, type Fragment } from '../log/styled-text.ts';
import { jsonMembers, unescape, valueOf, type Field } from './fields.ts';
import { isFrame } from './grammar.ts';
import { isRoutine, structureOf } from './structure.ts';

export interface PresentedFragment extends Fragment {
  /** The fragment's part in a field, absent for the message. An object or a list is `nested`. */
  role?: 'key' | 'value' | 'nested';
}

/** A stretch of the line, in the order in which it is shown. */
interface Piece {
  /** Text of ours that goes before it, such as ` status=`. */
  label?: string;
  start: number;
  end: number;
  role?: 'value' | 'nested';
  /** How the piece is escaped: as the inside of a JSON string, or as JSON itself. */
  escapes?: 'string' | 'json';
}

/** Stacks are looked for this deep, which reaches `err.cause.stack`. */
const MAX_STACK_DEPTH = 3;

const MAX_KEY_LENGTH = 100;

/** Within JSON that is shown as JSON, quotes, backslashes and control characters stay escaped. */
const NEEDLESS_ESCAPE = /\\(?:\\|\/|u(?!00[01]|0022|005[cC]|00[789])[\da-fA-F]{4})/g;

function decoded(text: string, escapes: Piece['escapes']): string {
  if (!escapes || !text.includes('\\')) return text;
  if (escapes === 'string') return unescape(text).toWellFormed();
  return text
    .replace(NEEDLESS_ESCAPE, (found) => (found === '\\\\' ? found : unescape(found)))
    .toWellFormed();
}

function isStack(text: string, field: Field): boolean {
  if (!field.quoted || !text.slice(field.start, field.end).includes('\\n')) return false;
  return valueOf(text, field).split('\n', 50).some(isFrame);
}

/** Takes the stacks out of some fields. An object that holds one is replaced by its members. */
function withoutStacks(text: string, fields: Field[], stacks: Field[], depth = 1): Field[] {
  return fields.flatMap((field) => {
    if (!text.slice(field.start, field.end).includes('\\n')) return field;
    if (isStack(text, field)) return (stacks.push(field), []);
    const members =
      !field.quoted && depth < MAX_STACK_DEPTH && jsonMembers(text, field.start)?.fields;
    if (!members) return field;
    const named = members.map((member) => ({ ...member, key: `${field.key}.${member.key}` }));
    const before = stacks.length;
    const rest = withoutStacks(text, named, stacks, depth + 1);
    return stacks.length > before ? rest : field;
  });
}

const pieceOf = ({ start, end, quoted }: Field): Piece => ({
  start,
  end,
  escapes: quoted ? 'string' : 'json',
});

/** Splits a line into the pieces that are shown. Returns nothing if it is shown as written. */
function piecesOf(text: string, isWanted?: (field: Field) => boolean): Piece[] | undefined {
  const structure = structureOf(text);
  const message = structure?.message;
  const stacks: Field[] = [];
  const others = structure?.fields.filter(
    (field) => !(message && field.start <= message.start && message.end <= field.end),
  );
  const fields = others && text.includes('\\n') ? withoutStacks(text, others, stacks) : others;
  if (!structure || !fields || (!message && stacks.length === 0)) {
    // With no message it is data, which reads best as it was written.
    const start = /\\[u/]/.test(text) ? text.indexOf('{"') : -1;
    return start < 0
      ? undefined
      : [
          { start: 0, end: start },
          { start, end: text.length, escapes: 'json' },
        ];
  }

  const pieces: Piece[] = [{ start: 0, end: structure.start, role: 'value' }];
  const below = stacks.map((stack): Piece => ({ ...pieceOf(stack), label: '\n' }));
  if (message) {
    // The fields go after the message's first line.
    const first = pieceOf(message);
    const lineBreak = message.quoted && /(?<!\\)\\n/.exec(text.slice(first.start, first.end));
    const end = lineBreak ? first.start + lineBreak.index : first.end;
    pieces.push({ ...first, end });
    if (lineBreak) below.unshift({ ...first, start: end });
  }
  for (const field of fields) {
    if (isRoutine(field) && !isWanted?.(field)) continue;
    const label = `${pieces.length > 1 ? ' ' : ''}${field.key.slice(0, MAX_KEY_LENGTH)}=`;
    const isNested = !field.quoted && /[{[]/.test(text.charAt(field.start));
    pieces.push({ ...pieceOf(field), label, role: isNested ? 'nested' : 'value' });
  }
  return [...pieces, ...below];
}

/** A field's value stays on its line. */
const inOneLine = (text: string, { role }: Piece): string =>
  role ? text.replaceAll('\n', ' ') : text;

/** The lines that one line is shown as, or nothing if it is shown as it was written. */
export function presentedText(text: string): string[] | undefined {
  const pieces = piecesOf(text);
  if (!pieces) return undefined;
  let shown = '';
  for (const piece of pieces)
    shown +=
      (piece.label ?? '') +
      inOneLine(decoded(text.slice(piece.start, piece.end), piece.escapes), piece);
  return (text.includes('\\') ? StyledText.parse(shown).text : shown).split('\n');
}

/**
 * Like `presentedText`, but keeps the colours and returns fragments for each line. `isWanted` may ask
 * for a field that is usually left out, such as the pid.
 */
export function presentedFragments(
  line: StyledText,
  isWanted?: (field: Field) => boolean,
): PresentedFragment[][] | undefined {
  const pieces = piecesOf(line.text, isWanted);
  if (!pieces) return undefined;
  const lines: PresentedFragment[][] = [[]];
  const add = ({ text, ...look }: PresentedFragment): void => {
    for (const [index, part] of text.split('\n').entries()) {
      if (index > 0) lines.push([]);
      if (part) lines.at(-1)?.push({ ...look, text: part });
    }
  };
  for (const piece of pieces) {
    add({ text: piece.label ?? '', style: '', role: 'key' });
    for (const { text, style } of line.fragments(piece.start, piece.end)) {
      // An escape may stand for a colour code, or for a control character that must not get through.
      const inner = StyledText.parse(inOneLine(decoded(text, piece.escapes), piece));
      for (const fragment of inner.fragments())
        add({ text: fragment.text, style: fragment.style || style, role: piece.role });
    }
  }
  return lines;
}

/** The lines of the stacks in a line's fields or message, if it has any. */
export function stacksIn(text: string): string[] | undefined {
  const structure = text.includes('\\n') ? structureOf(text) : undefined;
  const stacks: Field[] = [];
  withoutStacks(text, structure?.fields ?? [], stacks);
  if (stacks.length === 0) return undefined;
  return stacks.flatMap((stack) => visibleText(valueOf(text, stack)).split('\n'));
}

// A sensitive value carries a mark, which passes to whatever is computed from it. Taking the mark
// off gives the real value. To mask a value or an error is to make a copy that anyone may see.
import { REDACTED } from '../log/redacted.ts';
import { DiagnosticError, type Diagnostic } from './diagnostic.ts';
import { measure } from './size.ts';
import { mapElements, Sensitive, type Value } from './values.ts';

export function hasSensitive(value: Value): boolean {
  return typeof value === 'object' && measure(value).hasSensitive;
}

/** The real value, with no marks at any depth. */
export function withoutMarks(value: Value): Value {
  if (value instanceof Sensitive) return value.value;
  return hasSensitive(value) ? mapElements(value, withoutMarks) : value;
}

/** The value without its own mark. Its elements keep theirs. */
export function withoutOwnMark(value: Value): Value {
  return value instanceof Sensitive ? value.value : value;
}

export function markIf(isSensitive: boolean, value: Value): Value {
  return isSensitive ? new Sensitive(withoutMarks(value)) : value;
}

/** A value of the same shape that anyone may see, with `mask` for each secret string and number. */
export function maskSecrets(value: Value, mask = REDACTED): Value {
  const hide = (secret: Value): Value =>
    typeof secret === 'string' || typeof secret === 'number' ? mask : mapElements(secret, hide);
  if (!(value instanceof Sensitive)) {
    return hasSensitive(value) ? mapElements(value, (item) => maskSecrets(item, mask)) : value;
  }
  return value.shown === REDACTED ? hide(value.value) : value.shown.split(REDACTED).join(mask);
}

/** Whether `maskSecrets` leaves something of a secret: a boolean, a null, a length or a map's keys. */
export function leaksWhenMasked(value: Value): boolean {
  if (value instanceof Sensitive) return !['string', 'number'].includes(typeof value.value);
  const isCollection = Array.isArray(value) || value instanceof Map;
  return isCollection && hasSensitive(value) && [...value.values()].some(leaksWhenMasked);
}

const SAFE_FOR_ANY_ERROR = {
  title: 'This fails on a sensitive value',
  remedy: 'The reason could give it away. To see it, wrap the value in nonsensitive().',
};

/** Rewords a diagnostic about a sensitive value, so that it says nothing of that value. */
export function maskDiagnostic(diagnostic: Diagnostic): Diagnostic {
  if (diagnostic.isFatal) return diagnostic;
  return { ...diagnostic, ...(diagnostic.safeWords ?? SAFE_FOR_ANY_ERROR) };
}

/** Masks an error that arose while a sensitive value was being worked on. */
export function maskError(error: unknown): unknown {
  if (!(error instanceof DiagnosticError)) return error;
  const { diagnostic } = error;
  diagnostic.isSensitive = true;
  // An error that already has a range is about some other expression, and is left as it is.
  return diagnostic.range ? error : new DiagnosticError(maskDiagnostic(diagnostic));
}

/** Runs `work`, and masks its errors if it handles a secret. */
export function maskingErrors<T>(isSensitive: boolean, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw isSensitive ? maskError(error) : error;
  }
}

/** Converts the real value, with errors that do not give it away. */
export function convertRealValue<T>(value: Value, convert: (real: Value) => T): T {
  return maskingErrors(hasSensitive(value), () => convert(withoutMarks(value)));
}

import { REDACTED } from '../redacted.ts';
import { DiagnosticError, type Diagnostic } from './diagnostic.ts';
import { measure } from './size.ts';
import { mapElements, Sensitive, type Value } from './values.ts';

export function hasSensitive(value: Value): boolean {
  return typeof value === 'object' && measure(value).hasSensitive;
}

/** The real value, with no marks at any depth. */
export function reveal(value: Value): Value {
  if (value instanceof Sensitive) return value.value;
  return hasSensitive(value) ? mapElements(value, reveal) : value;
}

/** The value without its own mark. Its elements keep theirs. */
export function unmark(value: Value): Value {
  return value instanceof Sensitive ? value.value : value;
}

export function markIf(isSensitive: boolean, value: Value): Value {
  return isSensitive ? new Sensitive(reveal(value)) : value;
}

/** A value of the same shape that anyone may see, with `mask` for each secret string and number. */
export function conceal(value: Value, mask = REDACTED): Value {
  const hide = (secret: Value): Value =>
    typeof secret === 'string' || typeof secret === 'number' ? mask : mapElements(secret, hide);
  if (!(value instanceof Sensitive)) {
    return hasSensitive(value) ? mapElements(value, (item) => conceal(item, mask)) : value;
  }
  return value.shown === REDACTED ? hide(value.value) : value.shown.split(REDACTED).join(mask);
}

/** Whether `conceal` leaves something of a secret: a boolean, a null, a length or a map's keys. */
export function isTelling(value: Value): boolean {
  if (value instanceof Sensitive) return !['string', 'number'].includes(typeof value.value);
  const isCollection = Array.isArray(value) || value instanceof Map;
  return isCollection && hasSensitive(value) && [...value.values()].some(isTelling);
}

/** A diagnostic about a sensitive value, without whatever it might say of that. */
export function discreet(diagnostic: Diagnostic): Diagnostic {
  const { discreetTitle, discreetRemedy = diagnostic.remedy, isFatal } = diagnostic;
  if (isFatal) return diagnostic;
  if (discreetTitle) return { ...diagnostic, title: discreetTitle, remedy: discreetRemedy };
  return {
    ...diagnostic,
    title: 'This fails on a sensitive value',
    remedy: 'The reason could give it away. To see it, wrap the value in nonsensitive().',
  };
}

/** For an error that arose while a sensitive value was being worked on. */
export function silence(error: unknown): unknown {
  if (!(error instanceof DiagnosticError)) return error;
  const { diagnostic } = error;
  diagnostic.isSensitive = true;
  // One that has a place already is about some other expression.
  return diagnostic.range ? error : new DiagnosticError(discreet(diagnostic));
}

/** Runs `work`, whose errors stay discreet if it handles a secret. */
export function discreetly<T>(isSensitive: boolean, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw isSensitive ? silence(error) : error;
  }
}

/** Converts the real value. */
export function read<T>(value: Value, convert: (real: Value) => T): T {
  return discreetly(hasSensitive(value), () => convert(reveal(value)));
}

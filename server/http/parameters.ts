import { HttpError } from './http-error.ts';

export function wholeNumber(name: string, given: string | undefined, fallback?: number): number {
  if (given === undefined && fallback !== undefined) return fallback;
  if (/^\d{1,16}$/.test(given ?? '')) return Number(given);
  throw new HttpError(400, `"${name}" must be a whole number.`);
}

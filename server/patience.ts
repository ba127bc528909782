// Jaffle gives up on some short waits, such as the one for a failure's cause, so that nothing hangs.
// A slow or crowded machine can need longer, and JAFFLE_PATIENCE multiplies them.

const written = process.env.JAFFLE_PATIENCE || '1';
const factor = Number(written);
const isValid = factor >= 1 && factor <= 100;

export const PATIENCE_FAULT = isValid
  ? undefined
  : `JAFFLE_PATIENCE must be a number from 1 to 100, and is "${written}". It is ignored.`;

/** The longest that a wait may take. Use it only for waits that normally end much sooner. */
export const patiently = (usual: number): number => (isValid ? usual * factor : usual);

export const DIGITS_RULE = 'is a number too long for JavaScript to keep its digits. Send it as text'

/** A 64-bit id that was read as a number has been rounded, and would name something else. */
export function hasLostDigits(value: unknown): boolean {
  return typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER
}

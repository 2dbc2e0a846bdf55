/** Where text and payloads are cut. Lengths are in UTF-16 units, as `String.length` counts them. */
export const LIMITS = {
  /** An error message, and each string inside a payload. */
  errorMessage: 4000,
  userAgent: 512,
  /** Short values such as an error code, a proxy or a payload's key. */
  label: 255,
  /** One payload, as UTF-8 JSON. */
  payloadBytes: 16_384,
  /** Levels of nesting in a payload. */
  depth: 16,
} as const

export const REDACTED = '[REDACTED]'
export const TRUNCATED = '[truncated]'

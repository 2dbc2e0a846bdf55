import { TRUNCATED } from './limits.ts'
import { withoutSecrets } from './secrets-in-text.ts'

const MARK = ` ${TRUNCATED}`
const MAYBE_UNSTORABLE = /[\0\ud800-\udfff]/
// How far past the limit to look, so that a secret which straddles the limit is still recognised.
const LOOK_AHEAD = 1024

/** Postgres stores neither a NUL nor half of a surrogate pair. */
function storable(text: string): string {
  return MAYBE_UNSTORABLE.test(text) ? text.replaceAll('\0', '\ufffd').toWellFormed() : text
}

function cut(text: string, maxLength: number): string {
  const mark = maxLength >= MARK.length ? MARK : ''
  const kept = text.slice(0, Math.max(0, maxLength - mark.length))
  return (/[\ud800-\udbff]$/.test(kept) ? kept.slice(0, -1) : kept) + mark
}

/** Text that Postgres can store, at most `maxLength` long and marked if it was cut. Secrets are not looked for. */
export function cleanLabel(text: string, maxLength: number): string {
  return storable(text.length > maxLength ? cut(text, maxLength) : text)
}

/**
 * As `cleanLabel`, with the secrets removed.
 *
 * @example cleanText('GET /reviews?token=abc&page=2 failed', 200) // 'GET /reviews?token=[REDACTED]&page=2 failed'
 */
export function cleanText(text: string, maxLength: number): string {
  const isWhole = text.length <= maxLength + LOOK_AHEAD
  const cleaned = withoutSecrets(storable(isWhole ? text : text.slice(0, maxLength + LOOK_AHEAD)))
  if (isWhole && cleaned.length <= maxLength) return cleaned

  // Redaction may have shortened the text so much that its unexamined edge would show.
  const length = isWhole ? maxLength : Math.min(maxLength, Math.max(cleaned.length - 256, MARK.length + 64))
  // A cut can leave what looks like a new secret, as in `token=[RED`. Step back until a second pass changes nothing.
  for (let back = 0; ; back = back * 2 + 5) {
    const shortened = cut(cleaned, length - back)
    if (withoutSecrets(shortened) === shortened) return shortened
  }
}

import { hideOptionValues } from './command-lines.ts'
import { LAST_SHAPES, SECRET_HINT, SHAPES, type Shape } from './known-secrets.ts'
import { REDACTED } from './limits.ts'
import { memoize } from './memoize.ts'
import { hideNamedSecrets } from './named-secrets.ts'

const SHAPE_HINT = new RegExp(SHAPES.map((shape) => shape.hint.source).join('|'))
// Playwright's call log repeats what was typed into a field.
const TYPED_TEXT = /\b(fill|type|pressSequentially)\("[^\n]{1,512}"\)/g

const MAX_PASSES = 4

function hideShapes(text: string, shapes: Shape[]): string {
  let result = text
  for (const { hint, pattern, replacement } of shapes) {
    if (hint.test(result)) result = result.replace(pattern, replacement)
  }
  return result
}

function hideOnce(text: string): string {
  const shapeless = SHAPE_HINT.test(text) ? hideShapes(text, SHAPES) : text
  const result = hideShapes(hideOptionValues(hideNamedSecrets(shapeless)), LAST_SHAPES)
  return /passw|pwd|otp/i.test(result) ? result.replace(TYPED_TEXT, `$1("${REDACTED}")`) : result
}

// Hiding one secret can lay bare another that ran into it.
const hideSecrets = memoize((text: string): string => {
  let result = text
  for (let pass = 0; pass < MAX_PASSES; pass++) {
    const before = result
    result = hideOnce(before)
    if (result === before) break
  }
  return result
})

/** Replaces the secrets in free text and leaves the rest as it was. */
export function withoutSecrets(text: string): string {
  return SECRET_HINT.test(text) ? hideSecrets(text) : text
}

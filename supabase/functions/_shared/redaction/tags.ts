import { hasLostDigits } from '../contract/lost-digits.ts'
import { LIMITS, REDACTED } from './limits.ts'
import { memoize } from './memoize.ts'
import { cleanProxy } from './proxy.ts'
import { isSecretName } from './secret-names.ts'
import { cleanText } from './text.ts'

const quoted = memoize((text) => JSON.stringify(cleanText(text, LIMITS.label)))

const tagWriter = memoize((name): ((value: string) => string) => {
  const key = `${quoted(name)}:`
  if (isSecretName(name)) return () => `${key}"${REDACTED}"`
  if (/proxy/i.test(name)) return (value) => key + quoted(cleanProxy(value))
  return (value) => key + quoted(value)
})

/**
 * Tags as a JSON object of redacted text, without those that have no value. Undefined if none is left.
 * An object or a rounded number does not become text, so that ingest can refuse it by name.
 */
export function tagsJson(tags: object): string | undefined {
  let json = ''
  for (const name of Object.keys(tags)) {
    const value: unknown = tags[name as keyof object]
    if (value === undefined || value === null || value === '') continue
    json += json === '' ? '{' : ','
    if (typeof value === 'object' || typeof value === 'function') json += `${quoted(name)}:{}`
    else if (hasLostDigits(value)) json += `${quoted(name)}:${JSON.stringify(value)}`
    else json += tagWriter(name)(String(value))
  }
  return json === '' ? undefined : `${json}}`
}

import { read } from '../redaction/plain-value.ts'
import { statusInWords } from './status-in-words.ts'
import { wordsOf } from './words.ts'

const MAX_CAUSES = 10

/** Follows a path of properties through any value, whose getters may throw. */
export function field(value: unknown, ...keys: string[]): unknown {
  let found = value
  for (const key of keys) found = typeof found === 'object' && found !== null ? read(found, key) : undefined
  return found
}

export function textField(value: unknown, ...keys: string[]): string {
  const found = field(value, ...keys)
  return typeof found === 'string' ? found : ''
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' || typeof error === 'function'
    ? textField(error, 'message')
    : String(error)
}

/** An error and what caused it, outermost first. For an AggregateError, its first member stands for the rest. */
export function causesOf(error: unknown): unknown[] {
  const chain = [error]
  while (chain.length < MAX_CAUSES) {
    const last = chain.at(-1)
    const cause = field(last, 'cause') ?? field(last, 'errors', '0')
    if (cause === undefined || cause === null || chain.includes(cause)) break
    chain.push(cause)
  }
  return chain
}

const STATUS_FIELDS = [['response', 'status'], ['response', 'statusCode'], ['status'], ['statusCode']]

/** The HTTP status of a failed reply, wherever its client keeps it. */
export function statusField(error: unknown): number | undefined {
  for (const keys of STATUS_FIELDS) {
    const status = field(error, ...keys)
    if (typeof status === 'number' && ((status >= 400 && status <= 599) || status === 999)) return status
  }
  return undefined
}

/** The HTTP status that an error carries or mentions. */
export function httpStatusOf(error: unknown): number | undefined {
  return statusField(error) ?? statusInWords(wordsOf(messageOf(error)))
}

import { read } from '../redaction/plain-value.ts'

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
// "HTTP 429", "status code 429", and "429 Too Many Requests". A bare number may be anything.
const STATUS_AFTER_WORD =
  /\b(?:HTTP(?:\/[\d.]+)?(?: error)?|status(?: ?code)?|response code|responded(?: with)?)[:= ]{1,3}([45]\d\d)\b/i
const STATUS_LINE = /(?:^|: )([45]\d\d) [A-Z][a-z]/

/** The HTTP status of a failed reply, wherever its client keeps it. */
export function httpStatusOf(error: unknown): number | undefined {
  for (const keys of STATUS_FIELDS) {
    const status = field(error, ...keys)
    if (typeof status === 'number' && status >= 400 && status <= 599) return status
  }
  const message = messageOf(error).slice(0, 500)
  const match = STATUS_AFTER_WORD.exec(message) ?? STATUS_LINE.exec(message)
  return match ? Number(match[1]) : undefined
}

import { field, textField } from '../causes.ts'

/** What came back, as far as it is known. */
export interface Reply {
  status?: number
  /** By name in lower case. */
  headers?: Record<string, string>
  /** After any redirects. */
  url?: string
  /** False when `url` is the very address that was asked for. */
  redirected?: boolean
  body?: string
}

/** Only this much of a body is looked at, in characters or bytes. */
export const MAX_BODY = 131_072

/** From a `Headers` or a plain object. */
export function headersOf(source: unknown): Record<string, string> {
  const isIterable = Symbol.iterator in Object(source)
  const pairs = isIterable ? [...(source as Iterable<[string, unknown]>)] : Object.entries(source ?? {})
  return Object.fromEntries(pairs.map(([name, value]) => [name.toLowerCase(), String(value)]))
}

/** The start of a body that its client has read: text, bytes, or the parsed JSON of a refusal. */
export function textOf(body: unknown, status = 200): string | undefined {
  if (typeof body === 'string') return body
  if (body instanceof ArrayBuffer) return textOf(new Uint8Array(body))
  if (body instanceof Uint8Array) return new TextDecoder().decode(body.subarray(0, MAX_BODY))
  return status >= 400 && field(body, 'constructor') === Object ? JSON.stringify(body) : undefined
}

function wasRedirected(response: unknown): boolean | undefined {
  const flag = field(response, 'redirected')
  if (typeof flag === 'boolean') return flag
  const count =
    field(response, 'redirectUrls', 'length') ?? field(response, 'request', '_redirectable', '_redirectCount')
  return typeof count === 'number' ? count > 0 : undefined
}

/** A response of fetch, axios, got, undici or `node:http`. A body that is still a stream is left alone. */
export function replyOf(response: unknown): Reply | undefined {
  const status = field(response, 'statusCode') ?? field(response, 'status')
  const headers = field(response, 'headers')
  if (typeof status !== 'number' || typeof headers !== 'object') return undefined
  return {
    status,
    headers: headersOf(headers),
    url:
      textField(response, 'url') ||
      textField(response, 'request', 'res', 'responseUrl') ||
      textField(response, 'request', 'responseURL'),
    redirected: wasRedirected(response),
    body: textOf(field(response, 'data') ?? field(response, 'body'), status),
  }
}

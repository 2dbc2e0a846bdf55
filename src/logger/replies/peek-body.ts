import { MAX_BODY } from '../../../supabase/functions/_shared/errors/pages/reply.ts'
import { within } from './within.ts'

const PEEK_MS = 1000

// Some releases of undici cancel a response's body once its clone is collected.
const clones = new WeakMap<Response, Response>()

/** node-fetch is left out: its body is a Node stream, which stalls when a clone of it is not read to the end. */
export function hasUnreadBody(value: unknown): value is Response {
  const { body, bodyUsed, clone } = value as Response
  return typeof clone === 'function' && !bodyUsed && typeof body?.getReader === 'function' && !body.locked
}

/**
 * On an abort, Node 20's fetch cancels an unread body. Once the clone is cancelled too, that call is rejected
 * with the abort's error, which nothing handles, and the process dies.
 */
function cancelQuietly(body: ReadableStream): void {
  const cancel = body.cancel.bind(body)
  const value = (reason: unknown): Promise<void> =>
    body.locked ? cancel(reason) : cancel(reason).catch(() => {})
  Object.defineProperty(body, 'cancel', { value, configurable: true, writable: true })
}

/** As much of the start of a fetch response's body as comes within a second. The response stays unread. */
export async function peekBody(response: Response): Promise<string> {
  const clone = response.clone()
  clones.set(response, clone)
  cancelQuietly(response.body as ReadableStream)
  const reader = (clone.body as ReadableStream<Uint8Array>).getReader()
  const decoder = new TextDecoder()
  let text = ''
  const read = async (): Promise<void> => {
    while (text.length < MAX_BODY) {
      const { done, value } = await reader.read()
      if (done) return
      text += decoder.decode(value.subarray(0, MAX_BODY), { stream: true })
    }
  }
  await within(PEEK_MS, read())
  // Not awaited: this settles only when the caller is done with the response too.
  reader.cancel().catch(() => {})
  return text
}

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

/** As much of the start of a fetch response's body as comes within a second. The response stays unread. */
export async function peekBody(response: Response): Promise<string> {
  const clone = response.clone()
  clones.set(response, clone)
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

import type { MiddlewareHandler } from 'hono'

/** Past either bound the reply is sent anyway, so that a stranger cannot keep an isolate reading. */
const MAX_DISCARDED_BYTES = 32 * 1024 * 1024
const MAX_DISCARD_MS = 30_000

async function discard(body: ReadableStream<Uint8Array>): Promise<void> {
  const reader = body.getReader()
  const timer = setTimeout(() => reader.cancel().catch(() => {}), MAX_DISCARD_MS)
  try {
    for (let size = 0; size <= MAX_DISCARDED_BYTES; ) {
      const { done, value } = await reader.read()
      if (done) return
      size += value.length
    }
  } catch {
    // The sender has gone, and will not miss the reply.
  } finally {
    clearTimeout(timer)
  }
}

/**
 * Reads what a route left of the request's body. Supabase's runtime resets the connection when a reply
 * overtakes a large body, so the sender would get a 503, and retry, in place of a 401 or 413.
 */
export const discardUnreadBody: MiddlewareHandler = async (c, next) => {
  await next()
  if (c.res.ok && c.req.raw.bodyUsed) return
  const { body, headers } = c.req.raw
  const isHopeless = Number(headers.get('content-length')) > MAX_DISCARDED_BYTES
  if (body && !body.locked && !isHopeless) await discard(body)
}

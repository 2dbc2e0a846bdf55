import { mayBeWall } from '../../../supabase/functions/_shared/errors/pages/recognize-page.ts'
import { type Reply, replyOf } from '../../../supabase/functions/_shared/errors/pages/reply.ts'
import { isBrowserPage, isBrowserResponse, readBrowserResponse, readPage } from './browser.ts'
import { hasUnreadBody, peekBody } from './peek-body.ts'

export interface Reading extends Reply {
  /** Resolves once `body` is set, where it is still on its way. */
  arrival?: Promise<void>
}

const HTML = /^\s*<(?:!doctype html|html|head)/i

/** A response or a page of any client, or a page's HTML. Undefined for anything else. Never rejects. */
export async function readReply(value: unknown): Promise<Reading | undefined> {
  try {
    if (typeof value === 'string') return HTML.test(value) ? { body: value } : undefined
    if (isBrowserPage(value)) return await readPage(value)
    if (isBrowserResponse(value)) return await readBrowserResponse(value)
    const reading: Reading | undefined = replyOf(value)
    if (reading && mayBeWall(reading) && hasUnreadBody(value)) {
      reading.arrival = peekBody(value).then(
        (body) => void Object.assign(reading, { body }),
        () => {},
      )
    }
    return reading
  } catch {
    return undefined
  }
}

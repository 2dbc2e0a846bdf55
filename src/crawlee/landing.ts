import { MAX_BODY, type Reply, replyOf, textOf } from '../../supabase/functions/_shared/errors/pages/reply.ts'
import { isBrowserPage, isBrowserResponse, readPage } from '../logger/replies/browser.ts'
import type { CrawlingContext } from './context.ts'

interface BodyStream {
  prependListener(event: 'data', listener: (chunk: Uint8Array | string) => void): void
}

const overheard = new WeakMap<CrawlingContext, string>()

/** Crawlee drops the body of a response that it refuses, and only the body tells a bot wall from a 403. */
export function overhearBody(context: CrawlingContext): void {
  if ((replyOf(context.response)?.status ?? 0) < 400)
    return // Unlike `on`, this does not start the stream flowing.
  ;(context.response as BodyStream).prependListener('data', (chunk) => {
    const heard = overheard.get(context) ?? ''
    if (heard.length < MAX_BODY) overheard.set(context, heard + textOf(chunk))
  })
}

async function read(context: CrawlingContext): Promise<Reply | undefined> {
  const { request, page, response, body } = context
  if (!isBrowserPage(page)) {
    const reply = replyOf(response)
    return reply && { ...reply, body: textOf(body) ?? overheard.get(context) }
  }
  // With no response the navigation failed, and the page may not answer.
  if (!response && !request.skipNavigation) return undefined
  const shown = await readPage(page)
  // The browser may have passed a challenge since, and then the first response no longer counts.
  const isFirstResponse = isBrowserResponse(response) && response.status() === shown.status
  return isFirstResponse ? { ...shown, headers: response.headers() } : shown
}

/** Where an attempt ended up. Never rejects. */
export async function landingOf(context: CrawlingContext): Promise<Reply | undefined> {
  const reply = await read(context).catch(() => undefined)
  return reply && { ...reply, redirected: reply.url !== context.request.url }
}

import { field, textField } from '../../../supabase/functions/_shared/errors/causes.ts'
import { mayBeWall } from '../../../supabase/functions/_shared/errors/pages/recognize-page.ts'
import { MAX_BODY, type Reply } from '../../../supabase/functions/_shared/errors/pages/reply.ts'
import { within } from './within.ts'

/** A page or a frame, of Playwright or Puppeteer. */
export interface BrowserPage {
  url(): string
  evaluate(expression: string): Promise<unknown>
}

/** A response of Playwright or Puppeteer. One from `page.request` has no request and no frame. */
export interface BrowserResponse {
  status(): number
  url(): string
  headers(): Record<string, string>
  text(): Promise<string>
  frame?(): BrowserPage | null
  request?(): { isNavigationRequest(): boolean; redirectedFrom?(): unknown; redirectChain?(): unknown[] }
}

// A page that is frozen, or shows a dialog, never answers.
const ANSWER_MS = 2000

// Cut in the browser, so that a huge page is not sent over. A browser shows JSON and plain text in a `pre`.
const SNAPSHOT = `({
  status: performance.getEntriesByType('navigation')[0]?.responseStatus,
  type: document.contentType,
  body: (/html/.test(document.contentType)
    ? document.documentElement?.outerHTML
    : document.querySelector('pre')?.textContent)?.slice(0, ${MAX_BODY}),
})`

function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof Object(value)[name] === 'function')
}

export const isBrowserPage = (value: unknown): value is BrowserPage => hasMethods(value, 'url', 'evaluate')

export const isBrowserResponse = (value: unknown): value is BrowserResponse =>
  hasMethods(value, 'url', 'status', 'headers')

/** What the page shows now. Only its address, if it is closed or does not answer. */
export async function readPage(page: BrowserPage): Promise<Reply> {
  // The page's own scripts can spoil any part of the answer.
  const shown = await within(ANSWER_MS, page.evaluate(SNAPSHOT))
  return {
    url: page.url(),
    status: Number(field(shown, 'status')) || undefined,
    headers: { 'content-type': textField(shown, 'type') },
    body: textField(shown, 'body'),
  }
}

export async function readBrowserResponse(response: BrowserResponse): Promise<Reply> {
  const request = response.request?.()
  const redirected = request && Boolean(request.redirectedFrom?.() ?? request.redirectChain?.().length)
  const reply: Reply = {
    status: response.status(),
    headers: response.headers(),
    url: response.url(),
    redirected,
  }
  if (!mayBeWall(reply)) return reply

  const frame = request?.isNavigationRequest() && response.frame?.()
  if (frame) {
    // The document is there at once, while `text()` waits for the last byte.
    const { url, body } = await readPage(frame)
    return url?.split('#')[0] === reply.url?.split('#')[0]
      ? { ...reply, url, body }
      : { ...reply, url, body, redirected: true }
  }
  const isHuge = Number(reply.headers?.['content-length']) > MAX_BODY * 8
  return isHuge ? reply : { ...reply, body: await within(ANSWER_MS, response.text()) }
}

import type { Server } from 'node:http'
import { createAdaptorServer } from '@hono/node-server'
import { Hono } from 'hono'
import { getCookie, setCookie } from 'hono/cookie'
import { type Listening, serve } from './loopback.ts'

export const WALLED_PLATFORM = 'platform-b'
export const WALLED_PAGE = 3
export const REDESIGNED_PLATFORM = 'platform-c'
export const REDESIGN_DAY = 3

export interface MockPlatform extends Listening {
  /** Ends every session. */
  beginDay(day: number): void
}

const REVIEWS = ['Still warm when it arrived.', 'A long wait, but worth it.', 'The rye was sold out again.']

const CHALLENGE_PAGE = `<!doctype html><title>Just a moment...</title>
<noscript>Enable JavaScript and cookies to continue</noscript><script>window._cf_chl_opt = {}</script>`

const LOGIN_PAGE = `<!doctype html><title>Partner Center</title>
<form method="post"><input name="username"><input name="password" type="password"></form>`

function reviewsPage(cardClass: string): string {
  const cards = REVIEWS.map((text, index) => `<article class="${cardClass}" id="r${index}">${text}</article>`)
  return `<!doctype html><title>Reviews</title><main>${cards.join('')}</main>`
}

/** Four review sites under one address, with the faults that real ones have. None of the pages is an HTTP error. */
export async function startMockPlatform(usersWith2fa: Set<string>): Promise<MockPlatform> {
  const sessions = new Set<string>()
  let today = 1
  const app = new Hono()

  app.get('/:platform/login', (c) => c.html(LOGIN_PAGE))

  app.post('/:platform/login', async (c) => {
    const { username, code } = await c.req.json()
    if (usersWith2fa.has(username) && !code) return c.text('A new 2FA code is needed', 401)
    const session = crypto.randomUUID()
    sessions.add(session)
    setCookie(c, 'session', session)
    return c.text('Welcome')
  })

  app.get('/:platform/:shop/reviews', (c) => {
    const platform = c.req.param('platform')
    if (!sessions.has(getCookie(c, 'session') ?? '')) return c.redirect(`/${platform}/login`)
    if (platform === WALLED_PLATFORM && Number(c.req.query('page')) === WALLED_PAGE)
      return c.html(CHALLENGE_PAGE)
    const isRedesigned = platform === REDESIGNED_PLATFORM && today >= REDESIGN_DAY
    return c.html(reviewsPage(isRedesigned ? 'feedback-item' : 'review-card'))
  })

  return {
    ...(await serve(createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server)),
    beginDay(day) {
      today = day
      sessions.clear()
    },
  }
}

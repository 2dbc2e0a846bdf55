import type { Server } from 'node:http'
import { setTimeout as sleep } from 'node:timers/promises'
import { createAdaptorServer } from '@hono/node-server'
import { Hono } from 'hono'
import { getCookie, setCookie } from 'hono/cookie'
import { type Listening, serve } from './loopback.ts'

export const REDESIGNED_PLATFORM = 'platform-c'
export const RATE_LIMITED_PLATFORM = 'platform-b'
/** A one-time code is good for this many logins. */
const LOGINS_PER_CODE = 4
const PAGE_VIEWS_BEFORE_REDESIGN = 4
const REPLIES_BEFORE_LIMIT = 6

interface User {
  loginsLeft: number
  pageViews: number
  replies: number
}

function reviewsPage(cardClass: string): string {
  const cards = [
    'Still warm when it arrived.',
    'A long wait, but worth it.',
    'The rye was sold out again.',
  ].map((text, index) => `<article class="${cardClass}" data-id="r${index}"><p>${text}</p></article>`)
  return `<!doctype html><main>${cards.join('')}</main>`
}

/** Four review sites under one address, with the faults that real ones have. */
export function startMockPlatform(usersWith2fa: Set<string>): Promise<Listening> {
  const users = new Map<string, User>()
  const sessions = new Map<string, User>()
  const app = new Hono<{ Variables: { user: User } }>()

  app.post('/:platform/login', async (c) => {
    const { username, code } = await c.req.json()
    const user = users.get(username) ?? { loginsLeft: 0, pageViews: 0, replies: 0 }
    users.set(username, user)
    await sleep(15)
    if (code) user.loginsLeft = LOGINS_PER_CODE
    if (usersWith2fa.has(username) && user.loginsLeft-- <= 0) return c.text('2FA session expired', 401)

    const session = crypto.randomUUID()
    sessions.set(session, user)
    setCookie(c, 'session', session)
    return c.text('Welcome')
  })

  app.use(async (c, next) => {
    const user = sessions.get(getCookie(c, 'session') ?? '')
    if (!user) return c.text('Not logged in', 401)
    c.set('user', user)
    await next()
  })

  app.get('/:platform/reviews', async (c) => {
    await sleep(30)
    const isRedesigned =
      c.req.param('platform') === REDESIGNED_PLATFORM && ++c.var.user.pageViews > PAGE_VIEWS_BEFORE_REDESIGN
    return c.html(reviewsPage(isRedesigned ? 'feedback-item' : 'review-card'))
  })

  app.post('/:platform/reviews/:id/reply', async (c) => {
    const isLimited =
      c.req.param('platform') === RATE_LIMITED_PLATFORM && ++c.var.user.replies > REPLIES_BEFORE_LIMIT
    if (isLimited) return c.text('Too many replies', 429, { 'retry-after': '60' })
    await sleep(20)
    return c.text('Posted', 201)
  })

  return serve(createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server)
}

import type { Server } from 'node:http'
import { createAdaptorServer } from '@hono/node-server'
import { Hono } from 'hono'
import { type Listening, serve } from '../loopback.ts'

export interface SiteReview {
  id: string
  stars: number
  text: string | null
  nickname: string
  writtenAt: string
  orderType: 'PICKUP' | 'VISIT'
  booking: { guests: number } | null
  /** Like real sites, it lets an owner post the same reply twice. */
  replies: { text: string; writtenAt: string }[]
}

export interface MockReviewSite extends Listening {
  reviews: SiteReview[]
}

const PAGE_SIZE = 5
const HOUR_MS = 3_600_000

const SAMPLES: [stars: number, text: string | null, reply?: string][] = [
  [2, 'The sourdough was stale, and it was not yet noon.'],
  [5, '빵이 정말 맛있어요. 또 올게요!'],
  [4, 'クロワッサンがさくさくでした。', 'ありがとうございます。'],
  [5, null],
  [3, 'Good rye, but a long queue.', 'Thank you. We now open a second till at weekends.'],
  [5, '面包很新鲜，服务也好。'],
  [4, 'Très bon café, croissants un peu chers.'],
  [1, '예약했는데 식빵이 없었어요.', '불편을 드려 죄송합니다.'],
  [5, 'The cardamom buns are worth the detour.', 'We are glad that you came.'],
  [4, null],
  [5, 'Still warm when it arrived.'],
  [4, 'A quiet table and good bread.', 'See you again soon.'],
]

function sampleReviews(): SiteReview[] {
  const today = new Date().setUTCHours(0, 0, 0, 0)
  return SAMPLES.map(([stars, text, reply], index) => {
    const writtenAt = today - (1 + index * 6) * 24 * HOUR_MS
    const repliedAt = writtenAt + (index + 1) * HOUR_MS
    return {
      id: `r${100 - index}`,
      stars,
      text,
      nickname: `guest-${index + 1}`,
      writtenAt: new Date(writtenAt).toISOString(),
      orderType: index % 5 === 0 ? 'PICKUP' : 'VISIT',
      booking: index % 4 === 3 ? { guests: 2 } : null,
      replies: reply ? [{ text: reply, writtenAt: new Date(repliedAt).toISOString() }] : [],
    }
  })
}

/** One shop's pages on a review site, which remember what is posted to them. */
export async function startMockReviewSite(): Promise<MockReviewSite> {
  const reviews = sampleReviews()
  const app = new Hono<{ Variables: { review: SiteReview } }>()

  app.get('/reviews', (c) => {
    const start = Number(c.req.query('page')) * PAGE_SIZE
    return c.json(reviews.slice(start, start + PAGE_SIZE))
  })

  app.use('/reviews/:id/replies', async (c, next) => {
    const review = reviews.find(({ id }) => id === c.req.param('id'))
    if (!review) return c.text('This review was deleted', 410)
    c.set('review', review)
    await next()
  })
  app.get('/reviews/:id/replies', (c) => c.json(c.var.review.replies))
  app.on(['POST', 'PUT', 'DELETE'], '/reviews/:id/replies', async (c) => {
    const { review } = c.var
    if (c.req.method !== 'POST') review.replies = []
    if (c.req.method !== 'DELETE')
      review.replies.push({ text: await c.req.text(), writtenAt: new Date().toISOString() })
    return c.json(review.replies)
  })

  const server = await serve(
    createAdaptorServer({ fetch: app.fetch, overrideGlobalObjects: false }) as Server,
  )
  return { ...server, reviews }
}

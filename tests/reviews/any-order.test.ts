// Scrapes, imports, edits, withdrawals and worker reports in random orders, against a model of the platform.
import assert from 'node:assert/strict'
import { createHash, randomUUID } from 'node:crypto'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { sql } from '../support/stack.ts'
import { createTenant } from '../support/tenant.ts'

const AUTHORS = ['Ada', 'Ben']
const DAY = 86_400_000
const KEPT = { content: 'content', rating: 'rating', owner_reply: 'ownerReply' }

const step = fc.record({
  action: fc.constantFrom(
    ...['scrape', 'scrape', 'scrape', 'fetchForLater', 'deliver', 'importRowNumbers', 'importWithoutIds'],
    ...['authorEdits', 'ownerReplies', 'ownerReplies', 'ownerDeletes'],
    ...['write', 'write', 'write', 'withdraw', 'claim', 'claim', 'report', 'report', 'timePasses'],
  ),
  target: fc.nat(AUTHORS.length - 1),
  variant: fc.nat(4),
})

/** One shop, as its platform shows it and as its members mean it. Every text starts with its review's author. */
class Shop {
  id = randomUUID()
  texts = 0
  delayed = []
  leases = []
  everStored = new Set<string>()
  reviews = AUTHORS.map((author, index) => ({
    id: String(index),
    author,
    writtenAt: Date.UTC(2025, 0, 10 + 5 * index, 9, 30),
    shownAt: Date.UTC(2025, 0, 10 + 5 * index, 9, 30),
    content: `${author} wrote`,
    rating: 3,
    reply: null,
    /** The owner's replies that a member has seen and chosen to replace or delete. */
    approved: new Set(),
    wanted: undefined,
  }))
  accountId: string

  constructor(accountId) {
    this.accountId = accountId
  }

  text(review, who) {
    return `${review.author} ${who} ${++this.texts}`
  }

  fetch(review, id = review.id, fields = {}) {
    return {
      account_id: this.accountId,
      external_shop_id: this.id,
      external_review_id: id,
      fetched_at: new Date(),
      fields: {
        created_at: new Date(review.shownAt),
        author_name: review.author,
        content: review.content,
        rating: review.rating,
        owner_reply: review.reply,
        ...fields,
      },
    }
  }

  async ingest(fetches) {
    const entries = JSON.stringify(fetches.map((fetch, index) => ({ ...fetch, index })))
    return (await sql('select * from private.ingest_reviews($1)', [entries]))[0]
  }

  stored() {
    return sql(
      `select d.*, (d.reply).content as wanted,
         array(select h.field || ' ' || h.previous from public.review_history h where h.review_id = d.id) as history
       from public.review_details d
       where d.organization_id = (select organization_id from public.platform_accounts where id = $1)
         and d.external_shop_id = $2
       order by d.external_review_id`,
      [this.accountId, this.id],
    )
  }
}

type Action = (shop: Shop, review: Shop['reviews'][number], variant: number, stored) => unknown

const ACTIONS: Record<string, Action> = {
  async scrape(shop, review, variant) {
    const whole = shop.fetch(review)
    const guess = { created_at: new Date(review.shownAt - 9 * DAY), created_at_approximate: true }
    const onlyReply = { author_name: undefined, content: undefined, rating: undefined }
    const batches = [
      [whole],
      [shop.fetch(review, review.id, guess)],
      [shop.fetch(review, review.id, { owner_reply: undefined }), shop.fetch(review, review.id, onlyReply)],
      [shop.fetch(review, review.id, { content: null })],
      [shop.fetch(review, review.id, onlyReply)],
    ]
    assert.deepEqual((await shop.ingest(batches[variant])).rejected, [])
  },
  fetchForLater: (shop) => shop.delayed.push(shop.reviews.map((review) => shop.fetch(review))),
  deliver: (shop, _, variant) => shop.ingest((variant % 2 ? shop.delayed.pop() : shop.delayed[0]) ?? []),
  async importRowNumbers(shop) {
    const shifted = shop.reviews.map((review, row) => shop.fetch(review, String((row + 1) % AUTHORS.length)))
    assert.equal((await shop.ingest(shifted)).rejected.length, AUTHORS.length)
  },
  async importWithoutIds(shop, review, variant, stored) {
    // With no id and another text or rating, nothing would tell that it is the same review.
    if (stored.content !== review.content || Number(stored.rating) !== review.rating) return
    const created_at = new Date(review.writtenAt + (variant - 1) * (DAY / 2))
    const id = `v1-${createHash('md5').update(`${review.content}${variant}`).digest('hex')}`
    await shop.ingest([shop.fetch(review, id, { created_at, owner_reply: undefined })])
  },
  authorEdits(shop, review, variant) {
    review.content = shop.text(review, 'edited')
    review.rating = Number((review.rating - 0.05).toFixed(2))
    review.shownAt += variant % 2 ? 3 * DAY : 0
  },
  ownerReplies(shop, review) {
    review.reply = shop.text(review, 'owner')
  },
  ownerDeletes(_, review) {
    review.reply = null
  },
  async write(shop, review, _, stored) {
    if (stored.reply_state !== 'POSTING') review.approved = new Set([stored.owner_reply])
    review.wanted = shop.text(review, 'member')
    await sql('select public.write_reply($1, $2)', [stored.id, review.wanted])
  },
  async withdraw(_, review, __, stored) {
    if (review.wanted !== null) review.approved = new Set(review.wanted ? [] : [stored.owner_reply])
    review.wanted = null
    await sql('select public.withdraw_reply($1)', [stored.id])
  },
  async claim(shop) {
    const leases = await sql('select * from private.claim_replies(account_id => $1)', [shop.accountId])
    const stored = await shop.stored()
    for (const lease of leases) {
      const review = shop.reviews[lease.external_review_id]
      const shown = stored.find(({ id }) => id === lease.review_id).owner_reply
      assert.equal(lease.content, review.wanted, 'a worker gets the last text written for that review')
      assert.ok(
        !shown?.includes('owner') || review.approved.has(shown),
        `${lease.operation_type} over "${shown}"`,
      )
      shop.leases.push(lease)
    }
  },
  async report(shop, _, variant) {
    const lease = shop.leases.shift()
    if (!lease) return
    const errorType = [null, null, 'TIMEOUT', 'RATE_LIMIT', null][variant]
    if (errorType !== 'RATE_LIMIT') shop.reviews[lease.external_review_id].reply = lease.content
    await (errorType
      ? sql('select private.report_reply_failure($1, $2)', [lease.lease_id, errorType])
      : sql('select private.report_reply_success($1)', [lease.lease_id]))
  },
  /** Backoffs and leases run out. A worker may have posted before it died. */
  async timePasses(shop, _, variant) {
    for (const lease of shop.leases.splice(0)) {
      if (variant % 2) shop.reviews[lease.external_review_id].reply = lease.content
    }
    await sql(`update public.replies set due_at = now() where account_id = $1 and due_at is not null`, [
      shop.accountId,
    ])
  },
}

function assertNothingLost(shop: Shop, stored): void {
  assert.deepEqual(
    stored.map((row) => [row.external_review_id, row.author_name, row.created_at.getTime(), row.wanted]),
    shop.reviews.map((review) => [review.id, review.author, review.writtenAt, review.wanted ?? null]),
  )
  const held = new Set<string>()
  for (const row of stored) {
    for (const text of [row.content, row.owner_reply])
      assert.ok(text?.startsWith(row.author_name) ?? true, text)
    const present = Object.entries({ ...KEPT, wanted: 'reply' })
      .filter(([column]) => row[column] !== null)
      .map(([column, field]) => `${field} ${row[column]}`)
    for (const value of [...present, ...row.history]) held.add(`${row.id} ${value}`)
  }
  assert.deepEqual([...shop.everStored.difference(held)], [], 'each value is still there, or in history')
  shop.everStored = held
}

test('in any order, nothing is lost, and a reply goes only where it was meant to', async () => {
  const { accountId } = await createTenant()
  const states = new Set()
  const property = fc.asyncProperty(fc.array(step, { maxLength: 50, size: 'max' }), async (steps) => {
    await sql('delete from public.replies where account_id = $1', [accountId])
    const shop = new Shop(accountId)
    await shop.ingest(shop.reviews.map((review) => shop.fetch(review)))
    let stored = await shop.stored()
    assertNothingLost(shop, stored)
    for (const { action, target, variant } of steps) {
      await ACTIONS[action](shop, shop.reviews[target], variant, stored[target])
      stored = await shop.stored()
      assertNothingLost(shop, stored)
      for (const row of stored) states.add(row.reply_state)
    }
  })
  await fc.assert(property, { seed: 16, numRuns: 40 })
  assert.deepEqual([...states].sort(), ['CONFLICT', 'NONE', 'PENDING', 'POSTED', 'POSTING', 'WITHDRAWING'])
})

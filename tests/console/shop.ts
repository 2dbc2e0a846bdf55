import { randomUUID } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { createReviewTenant } from '../support/reviews.ts'
import { ago, ingest } from '../support/tenant.ts'

export const MINUTE = 60_000
export const MARKUP = '<img src=x onerror="document.title=1"><b id="planted">bold</b>'
export const BAD_PROXY = 'bad.example.net:8080'

const PICTURE = new URL('../../scripts/demo/history/refused-login.png', import.meta.url)

/**
 * An organization whose last 24 hours hold 200 fetches, of which the 40 through one proxy failed (30 to be retried),
 * and an account with 4 good logins and then 6 bad ones. The day before, 100 fetches all succeeded.
 * Fetches bring 10 reviews, but 20 bring none and 20 have no ratings. Every other one is tagged country=de.
 */
export async function createShop() {
  const tenant = await createReviewTenant()
  const { ops, worker, organizationId, entry } = tenant
  const name = `Bakery ${randomUUID().slice(0, 8)}`
  await ops.organizations.rename(organizationId, name)
  const locked = await ops.accounts.create({
    organizationId,
    platform: 'platform-b',
    externalId: 'locked-out',
  })
  const { path } = await worker.files.uploadScreenshot(locked.id, readFileSync(PICTURE))

  const fetches = Array.from({ length: 200 }, (_, index) => {
    const failure = {
      status: 'FAILED',
      proxyUsed: BAD_PROXY,
      errorType: 'PROXY',
      errorMessage: `Tunnel ${index} closed ${MARKUP}`,
      willRetry: index < 150,
    }
    return entry({
      createdAt: ago((30 + index * 6) * MINUTE),
      executionTimeMs: 800,
      proxyUsed: `good-${index % 5}.example.net:8080`,
      tags: { country: index % 2 === 0 ? 'de' : 'kr', note: MARKUP },
      ...(index % 5 === 0 ? failure : { itemCount: index % 10 === 1 ? 0 : 10 }),
      emptyFields: index % 10 === 2 ? ['rating'] : [],
    })
  })
  const logins = Array.from({ length: 10 }, (_, index) => {
    const failure = {
      status: 'FAILED',
      errorType: 'AUTH_REQUIRED',
      errorMessage: `Refused ${MARKUP}`,
      screenshotPath: path,
    }
    return entry({
      accountId: locked.id,
      operationType: 'CHECK_LOGIN',
      createdAt: ago((20 + index) * MINUTE),
      requestPayload: { step: MARKUP },
      ...(index < 6 && failure),
    })
  })
  const dayBefore = Array.from({ length: 100 }, (_, index) =>
    entry({ createdAt: ago((1500 + index) * MINUTE), executionTimeMs: 400 }),
  )
  await ingest([...fetches, ...logins, ...dayBefore])
  const reviews = await tenant.collect(
    { authorName: 'crumb', rating: 1, content: `Stale ${MARKUP}` },
    { authorName: 'loaf', rating: 5, content: '빵이 정말 맛있어요', ownerReply: '감사합니다' },
  )
  return { ...tenant, name, locked, reviews }
}

import { join } from 'node:path'
import { startClickHouse } from '../../../scripts/clickhouse/index.ts'
import { createReviewOps } from '../../../src/client/index.ts'
import { signUp } from '../../support/people.ts'
import { createReviewTenant } from '../../support/reviews.ts'
import { secretClient, sql } from '../../support/stack.ts'
import { issueKey, PNG } from '../../support/teams.ts'
import { ingest } from '../../support/tenant.ts'
import { workbook } from '../../support/workbook.ts'
import { archiveAll } from '../archive/fixture.ts'

/** What a reader has before the first example, as the variables that the examples get. */
export async function setUpReader(checkout) {
  const tenant = await createReviewTenant()
  const { accountId, organizationId } = tenant
  const [guest] = await Promise.all([signUp('guest@example.com'), signUp('help@example.com')])
  const [review, answered] = await tenant.collect({ rating: 2 }, {})
  await tenant.ops.replies.write(answered.id, { content: 'Thank you.' })
  const screenshot = await createReviewOps(secretClient()).files.uploadScreenshot(accountId, PNG)
  const reviews = [
    ['review_id', 'rating', 'content', 'date'],
    ['r1', 4, 'Good bread', '2026-01-10'],
  ]
  checkout.write('reviews.xlsx', workbook({ Reviews: reviews }))

  // The manual restores April 2026, which must not grow too old to archive.
  await sql("update private.settings set value = '36500' where name = 'archive_retention_days'")
  const failure = { status: 'FAILED', errorType: 'TIMEOUT', requestPayload: { page: 1 } }
  const april = { createdAt: '2026-04-10T09:00:00Z' }
  await ingest([failure, april, { ...april, ...failure }].map(tenant.entry))
  await archiveAll()

  const values = {
    accountId,
    organizationId,
    userId: guest.userId,
    reviewId: review.id,
    shopId: review.shopId,
    entry: { screenshotPath: screenshot.path },
  }
  const given = {
    values,
    ownerToken: tenant.owner.token,
    guestToken: guest.token,
    png: PNG.toString('base64'),
  }
  return {
    GIVEN: JSON.stringify(given),
    ACCOUNT_ID: accountId,
    ORGANIZATION_ID: organizationId,
    REVIEWOPS_KEY: (await issueKey(tenant)).key,
    SLACK_WEBHOOK_URL: 'https://hooks.example.com/slack',
  }
}

/** Runs `work` as a reader who has made a ClickHouse database and deployed its URL. */
export async function withClickHouse(stack, work) {
  const server = await startClickHouse({ dir: join(stack.dir, 'clickhouse') })
  const settings = { REVIEWOPS_CLICKHOUSE_URL: server.url }
  try {
    await stack.restartFunctions(settings)
    await work(settings)
  } finally {
    await sql("update private.settings set value = 'false' where name = 'clickhouse_serves_reads'")
    await stack.restartFunctions()
    await server.stop()
  }
}

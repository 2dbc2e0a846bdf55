import { randomUUID } from 'node:crypto'
import { createReviewTenant } from '../support/reviews.ts'
import { sql } from '../support/stack.ts'
import { issueKey, join, PNG } from '../support/teams.ts'
import { ago, ingest } from '../support/tenant.ts'

const HOUR = 3_600_000
const lastHour = Math.floor(Date.now() / HOUR) * HOUR

/** Whole hours, which reports answer from rollups, and a part of one, which they answer from rows. */
export const RANGE = {
  from: new Date(lastHour - 6.2 * HOUR).toISOString(),
  to: new Date(lastHour + 2 * HOUR).toISOString(),
}

/** A tenant with something in every table and bucket. `ids` names it all. A new table needs a row here. */
export async function furnishTenant() {
  const tenant = await createReviewTenant()
  const { ops, organizationId, accountId } = tenant
  const [member, key, [review]] = await Promise.all([
    join(tenant),
    issueKey(tenant),
    tenant.collect({ platformReviewCount: 2 }),
  ])
  const [invitation, screenshot, photo] = await Promise.all([
    ops.invitations.create(organizationId, { email: 'guest@example.com' }),
    key.ops.files.uploadScreenshot(accountId, PNG),
    ops.files.uploadPhoto(review.id, PNG),
    ops.replies
      .write(review.id, { content: 'Thanks' })
      .then(() => ops.replies.write(review.id, { content: 'Thank you' })),
    ops.credentials.set(accountId, { accessToken: 'token' }),
  ])

  const login = (fields) =>
    tenant.entry({ operationType: 'CHECK_LOGIN', executionTimeMs: 900, createdAt: ago(3 * HOUR), ...fields })
  const failure = { status: 'FAILED', errorType: 'PROXY', errorMessage: 'Refused', proxyUsed: 'bad:1' }
  const logged = login({ ...failure, id: randomUUID(), screenshotPath: screenshot.path })
  await ingest(Array.from({ length: 30 }, () => login({ proxyUsed: 'good:1' })))
  await ingest([logged, ...Array.from({ length: 30 }, () => login(failure))])
  await sql(`select private.set_alert('Sweep', $1, true, 'An alert', organization_id => $2)`, [
    accountId,
    organizationId,
  ])
  await sql(
    `insert into private.organization_rollups (organization_id, dimension, starts_at, status, summaries)
     values ($1, 'operation', date_trunc('day', now()), 'SUCCESS', '{}')`,
    [organizationId],
  )

  // By hand, since the job that learns these would judge the other tests' accounts too.
  const state = [accountId, organizationId]
  await sql(`insert into private.account_states values ($1, $2, 'OK') on conflict do nothing`, state)
  for (const row of [
    `activity values ($1, 'GET_STORES', now(), now(), '{}', 1, 0, 0, 0, 0, 0, null, 0, 0, 0, 0, 0)`,
    `usuals (account_id, operation_type, learnt_until, stale_at, levels) values ($1, 'GET_STORES', now(), now(), '{}')`,
    `operation_states values ($1, 'GET_STORES', now(), now())`,
  ]) {
    await sql(`insert into private.${row}`, [accountId])
  }

  const [alert] = (await ops.alerts.list({ kind: 'Sweep' })).items
  const ids = {
    screenshotPath: screenshot.path,
    photoPath: photo.path,
    organizationId,
    accountId,
    ownerId: tenant.owner.userId,
    userId: member.userId,
    invitationId: invitation.id,
    alertId: alert.id,
    keyId: key.id,
    reviewId: review.id,
    shopId: review.shopId,
  }
  return { ...tenant, key, logged, ids }
}

/** Ids of the same shapes that name nothing. */
export function ghostOf(ids) {
  const entries = Object.entries(ids)
  return Object.fromEntries(entries.map(([name, id]) => [name, id.replace(UUID, () => randomUUID())]))
}

export const UUID = /[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}/g

/** The ways to fill a call's ids: all from the other tenant, or one from it beside the caller's own. */
export function mixtures(names, mine, theirs) {
  const mixed =
    names.length > 1 ? names.map((name) => [`their ${name}`, { ...mine, [name]: theirs[name] }]) : []
  return names.length === 0 ? [] : [['all theirs', theirs], ...mixed]
}

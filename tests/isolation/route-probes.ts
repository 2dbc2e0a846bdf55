import assert from 'node:assert/strict'
import { parseRouteName } from '../../supabase/functions/_shared/contract/route.ts'
import { ROUTE_TABLES } from '../../supabase/functions/_shared/contract/routes.ts'
import { testStack } from '../support/stack.ts'
import { mixtures, RANGE } from './furnish.ts'

const { url, publishableKey } = await testStack()

/** Every declared route. scripts/docs/openapi.test.ts sees to it that no other is served. */
export const routes = Object.values(ROUTE_TABLES)
  .flatMap(Object.entries)
  .map(([declared, { callers, query }]) => {
    const { method, path } = parseRouteName(declared)
    return { name: `${method} /${path}`, method, path: `/${path}`, callers, query }
  })

/** Which of a tenant's ids follows a segment of a path. */
const PATH_IDS = {
  organizations: 'organizationId',
  members: 'userId',
  staff: 'userId',
  invitations: 'invitationId',
  accounts: 'accountId',
  alerts: 'alertId',
  keys: 'keyId',
  reviews: 'reviewId',
  shops: 'shopId',
}

function otlpRecord({ accountId }) {
  const attributes = Object.entries({
    'reviewops.account.id': accountId,
    'reviewops.operation.type': 'GET_REVIEWS',
  })
  const time = `${Date.now()}000000`
  return {
    attributes: attributes.map(([key, stringValue]) => ({ key, value: { stringValue } })),
    ...{ traceId: 'ab'.repeat(16), spanId: 'cd'.repeat(8) },
    ...{ timeUnixNano: time, startTimeUnixNano: time, endTimeUnixNano: time },
  }
}

const REVIEW = { externalShopId: 'shop-1', externalReviewId: 'sweep', rating: 1, createdAt: RANGE.from }

/** A good body for each route that takes one from a tenant. */
const BODIES = {
  'POST /api/accounts': ({ organizationId, userId }) => ({
    organizationId,
    userId,
    platform: 'platform-a',
    externalId: 'sweep',
  }),
  'PUT /api/accounts/:id/credentials': () => ({ accessToken: 'sweep' }),
  'PUT /api/accounts/:id/pause': () => ({}),
  'PUT /api/alerts/:id/mute': () => ({}),
  'POST /api/keys': ({ organizationId }) => ({ organizationId, name: 'sweep' }),
  'PATCH /api/keys/:id': () => ({ monthlyQuota: 1000 }),
  'PATCH /api/organizations/:id': () => ({ name: 'sweep' }),
  'PATCH /api/organizations/:id/members/:userId': () => ({ role: 'admin' }),
  'POST /api/organizations/:id/invitations': () => ({ email: 'new@example.com' }),
  'PUT /api/reviews/:id/reply': ({ accountId }) => ({ accountId, content: 'sweep' }),
  'POST /api/reviews/:id/photos': () => ({ contentType: 'image/png' }),
  'POST /ingest/logs': ({ accountId }) => [{ accountId, operationType: 'CHECK_LOGIN', status: 'FAILED' }],
  'POST /ingest/reviews': ({ accountId }) => [{ accountId, ...REVIEW }],
  'POST /ingest/screenshots': ({ accountId }) => ({ accountId, contentType: 'image/png' }),
  'POST /ingest/v1/logs': (ids) => ({ resourceLogs: [{ scopeLogs: [{ logRecords: [otlpRecord(ids)] }] }] }),
  'POST /ingest/v1/traces': (ids) => ({ resourceSpans: [{ scopeSpans: [{ spans: [otlpRecord(ids)] }] }] }),
}

/** These write, and take no id with which to name another tenant. */
const NAME_NO_TENANT = ['POST /api/organizations', 'DELETE /api/me', 'POST /api/invitations/accept']

export const tenantRoutes = routes.filter(
  ({ name, callers }) =>
    (callers.includes('user') || callers.includes('tenantKey')) && !NAME_NO_TENANT.includes(name),
)

function queryFor({ name, query }, ids) {
  // A cursor from before any event asks for all of them.
  const plain = { ...RANGE, ...(name === 'GET /api/events' && { cursor: '3:3:' }) }
  const pairs = Object.keys(query?.shape ?? {}).map((key) => {
    if (key === 'path') return [key, ids.screenshotPath]
    if (key === 'ids') return [key, ids.accountId]
    // The platform's id, and no tenant's.
    if (key === 'resourceId') return [key, undefined]
    return [key, key.endsWith('Id') ? ids[key] : plain[key]]
  })
  return new URLSearchParams(pairs.filter(([, value]) => value !== undefined))
}

function requestFor(route, ids) {
  const path = route.path.replace(
    /([\w-]+)\/:\w+/g,
    (_, segment) => `${segment}/${ids[PATH_IDS[segment] ?? segment]}`,
  )
  return { address: `${url}/functions/v1${path}?${queryFor(route, ids)}`, body: BODIES[route.name]?.(ids) }
}

/** The ids that a route takes, found by watching which ones its request is built from. */
function idNamesOf(route, known) {
  const names = new Set()
  requestFor(route, new Proxy({}, { get: (_, name) => void names.add(name) }))
  for (const name of names)
    assert.ok(name in known, `${route.name} takes "${name}". Teach the sweep what that is.`)
  assert.ok(!/^P/.test(route.method) || route.name in BODIES, `Add ${route.name} to BODIES.`)
  assert.ok(route.method === 'GET' || names.size > 0, `${route.name} names no id. Add it to NAME_NO_TENANT.`)
  return [...names]
}

export function credentialsOf(tenant) {
  return {
    visitor: { apikey: publishableKey },
    user: { apikey: publishableKey, authorization: `Bearer ${tenant.owner.token}` },
    tenantKey: { apikey: tenant.key.key },
  }
}

export async function send(route, credential, ids) {
  const { address, body } = requestFor(route, ids)
  const headers = { ...credential, 'content-type': 'application/json' }
  const response = await fetch(address, { method: route.method, headers, body: JSON.stringify(body) })
  return { status: response.status, text: await response.text() }
}

export async function probeRoutes(credentials, mine, theirs) {
  const answers = {}
  for (const route of tenantRoutes) {
    const credential = route.callers.includes('user') ? credentials.user : credentials.tenantKey
    const names = idNamesOf(route, mine)
    const alone = names.map((name) => [`only their ${name}`, { [name]: theirs[name] }])
    const reads = route.method === 'GET' ? [['no ids', {}], ...(names.length > 1 ? alone : [])] : []
    for (const [label, ids] of [...reads, ...mixtures(names, mine, theirs)]) {
      answers[`${route.name} with ${label}`] = await send(route, credential, ids)
    }
  }
  return answers
}

import { randomUUID } from 'node:crypto'
import { createReviewOps } from '../../src/client/index.ts'
import { signUp } from './people.ts'
import { testStack } from './stack.ts'

/** A new organization with its signed-in owner and one account, all made through the API. */
export async function createTenant(platform = 'platform-a') {
  const owner = await signUp()
  const ops = createReviewOps(owner.supabase)
  const { id: organizationId } = await ops.organizations.create({ name: 'Corner Bakery' })
  const { id: accountId } = await ops.accounts.create({ organizationId, platform, externalId: randomUUID() })
  /** A successful GET_REVIEWS of this account, but for `fields`. */
  const entry = (fields = {}) => ({ accountId, operationType: 'GET_REVIEWS', status: 'SUCCESS', ...fields })
  return { owner, ops, organizationId, accountId, entry }
}

/** A plain request to a function, with the secret key unless `headers` has another. */
export async function request(route, { headers, ...init } = {}) {
  const { url, secretKey } = await testStack()
  return fetch(`${url}/functions/v1/${route}`, { ...init, headers: { apikey: secretKey, ...headers } })
}

/** Sends entries to ingest and returns its reply. */
export async function ingest(logs) {
  const response = await request('ingest/logs', { method: 'POST', body: JSON.stringify({ logs }) })
  if (!response.ok) throw new Error(`Ingest answered ${response.status}: ${await response.text()}`)
  return response.json()
}

/** An ISO time, this many milliseconds ago. */
export function ago(ms) {
  return new Date(Date.now() - ms).toISOString()
}

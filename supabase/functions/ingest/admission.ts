import type { Buffer } from 'node:buffer'
import type { Context, MiddlewareHandler } from 'hono'
import { ApiError } from '../_shared/contract/api-error.ts'
import { TENANT_KEY_PREFIX } from '../_shared/contract/tenant-key.ts'
import { identify } from '../_shared/http/authenticate.ts'
import { hashToken } from '../_shared/http/secret-token.ts'
import { call, SERVICE, type Sql, transact } from '../_shared/postgres/database.ts'
import { SharedCommits } from './shared-commits.ts'

export interface IngestEnv {
  Variables: {
    credential: 'secretKey' | 'tenantKey'
    /** The only organization that this sender may write to. Null for the secret key. */
    organizationId: string | null
    /** The tenant key whose quota pays for the batch. Null for the secret key. */
    keyId: string | null
  }
}

const MAX_SECRET_KEYS = 100
const MAX_ADMISSIONS_PER_COMMIT = 200

const REFUSALS = {
  RATE_LIMITED: 'This key is over its requests per minute. Send larger batches less often.',
  QUOTA_EXCEEDED: 'This key has used its monthly quota. It starts again with the next UTC month.',
}

interface Admission {
  /** Null for a key that is unknown or revoked. */
  keyId: string | null
  organizationId: string
  refusal: keyof typeof REFUSALS | null
  retryAfterSeconds: number
}

/** A tenant key travels in `apikey`, or as a Bearer token from senders that can only set that. */
function tenantKeyIn(headers: Headers): string | undefined {
  const offered = [headers.get('apikey'), headers.get('authorization')?.replace(/^Bearer +/i, '')]
  return offered.find((value): value is string => value?.startsWith(TENANT_KEY_PREFIX) === true)
}

const admissions = new SharedCommits<Buffer, Admission>(
  (keyHashes, lockTimeoutMs) => call(SERVICE, 'private.admit_tenant_keys', { keyHashes, lockTimeoutMs }),
  () => 1 / MAX_ADMISSIONS_PER_COMMIT,
)

async function admitTenantKey(key: string): Promise<Admission> {
  const admission = await admissions.together(hashToken(key))
  if (!admission.keyId) throw new ApiError('UNAUTHORIZED', 'This key is unknown or has been revoked.')
  const { refusal, retryAfterSeconds } = admission
  if (refusal) throw new ApiError(refusal, REFUSALS[refusal], retryAfterSeconds)
  return admission
}

/** Hashes of the secret keys that passed, which cannot change while an isolate lives. A hash's timing gives nothing away. */
const secretKeyHashes = new Set<string>()

/** Checking the key afresh would cost a small request more than its entries do. */
async function admitSecretKey(request: Request): Promise<void> {
  const { headers } = request
  const hash = hashToken(`${headers.get('apikey')}\n${headers.get('authorization')}`).toString('base64')
  if (secretKeyHashes.has(hash)) return
  await identify(request, ['secret'])
  if (secretKeyHashes.size < MAX_SECRET_KEYS) secretKeyHashes.add(hash)
}

/** Lets in senders that may ingest, before their body is read. The secret key costs no query. */
export const admit: MiddlewareHandler<IngestEnv> = async (c, next) => {
  const tenantKey = tenantKeyIn(c.req.raw.headers)
  const admission = tenantKey === undefined ? undefined : await admitTenantKey(tenantKey)
  if (!admission) await admitSecretKey(c.req.raw)
  c.set('credential', admission ? 'tenantKey' : 'secretKey')
  c.set('organizationId', admission?.organizationId ?? null)
  c.set('keyId', admission?.keyId ?? null)
  await next()
}

/**
 * The transaction of one batch. `used` tells how many items of the result were stored.
 * `store` may be run a second time, after the first was rolled back.
 */
export async function storeBatch<Result>(
  c: Context<IngestEnv>,
  store: (sql: Sql) => Promise<Result>,
  used: (result: Result) => number,
): Promise<Result> {
  const { keyId } = c.var
  async function storeAndCharge(sql: Sql): Promise<Result> {
    const result = await store(sql)
    if (keyId) await sql.call('private.charge_tenant_key', { keyId, items: used(result) })
    return result
  }
  try {
    return await transact(SERVICE, storeAndCharge)
  } catch (error) {
    // An organization that is deleted under a batch breaks a foreign key, and would take other
    // organizations' items with it. The second time, its accounts are unknown and are rejected alone.
    if (error instanceof ApiError && error.code === 'INVALID_REQUEST')
      return transact(SERVICE, storeAndCharge)
    throw error
  }
}

import process from 'node:process'
import { Hono } from 'hono'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { newCredentials, rotationStep } from '../../_shared/credential-requests.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { bodyOf, found, idOf } from '../../_shared/http/validate.ts'
import { call, transact } from '../../_shared/postgres/database.ts'
import { type Keyring, readKeyring, type Sealed } from '../keyring.ts'
import { secretKeyOnly } from '../secret-key-only.ts'

interface Stored extends Sealed {
  accountId: string
  expiresAt: string | null
  updatedAt: string
}

function keyring(): Promise<Keyring> {
  return readKeyring(process.env.REVIEWOPS_CREDENTIAL_KEYS)
}

function unreadable(keyId: string, ring: Keyring): ApiError {
  const cause = ring.keyIds.includes(keyId)
    ? `The key "${keyId}" does not open these tokens: the key or the row has been changed.`
    : `These tokens need the key "${keyId}", which REVIEWOPS_CREDENTIAL_KEYS no longer has.`
  return new ApiError(500, 'CREDENTIALS_UNREADABLE', `${cause} Restore it, or store the tokens again.`)
}

export const credentialRoutes = new Hono<CallerEnv>()

credentialRoutes.put('/accounts/:id/credentials', async (c) => {
  const accountId = idOf(c)
  const { accessToken, refreshToken = null, expiresAt = null } = await bodyOf(c, newCredentials)
  const ring = await keyring()
  const sealed = await ring.seal(accountId, JSON.stringify({ accessToken, refreshToken }))
  const args = { accountId, ...sealed, expiresAt }
  const [updatedAt] = await call<string>(c.var.caller, 'private.store_credentials', args)
  return c.json({ accountId, updatedAt })
})

credentialRoutes.get('/accounts/:id/credentials', secretKeyOnly, async (c) => {
  const accountId = idOf(c)
  const [row] = await transact(c.var.caller, (sql) =>
    sql.select<Stored>('select * from private.account_credentials where account_id = $1', [accountId]),
  )
  const stored = found(row, `set of credentials for account ${accountId}`)
  const ring = await keyring()
  const tokens = await ring.open(accountId, stored)
  if (tokens === undefined) throw unreadable(stored.keyId, ring)
  c.header('cache-control', 'no-store')
  return c.json({
    accountId,
    ...JSON.parse(tokens),
    expiresAt: stored.expiresAt,
    updatedAt: stored.updatedAt,
  })
})

credentialRoutes.delete('/accounts/:id/credentials', async (c) => {
  const [deleted] = await call<boolean>(c.var.caller, 'private.delete_credentials', { accountId: idOf(c) })
  return c.json({ deleted })
})

credentialRoutes.get('/credentials/keys', secretKeyOnly, async (c) => {
  const { keyIds } = await keyring()
  const items = await transact(c.var.caller, (sql) =>
    sql.select(
      `select key_id, count(c.account_id) as accounts,
         case when ring.place = 1 then 'current' when ring.place > 1 then 'older' else 'missing' end as state
       from unnest($1::text[]) with ordinality ring (key_id, place)
       full join private.account_credentials c using (key_id)
       group by key_id, ring.place
       order by ring.place, key_id`,
      [keyIds],
    ),
  )
  return c.json({ items, nextCursor: null })
})

// Each row says which key it is under, so a rotation that stopped goes on from wherever it is started.
credentialRoutes.post('/credentials/rotate', secretKeyOnly, async (c) => {
  const { cursor = null, limit } = await bodyOf(c, rotationStep)
  const ring = await keyring()
  const [keyId] = ring.keyIds
  const rows = await transact(c.var.caller, (sql) =>
    sql.select<Stored>(
      `select * from private.account_credentials
       where key_id <> $1 and ($2::uuid is null or account_id > $2) order by account_id limit $3`,
      [keyId, cursor, limit],
    ),
  )
  const changes: object[] = []
  const skipped: string[] = []
  for (const row of rows) {
    const tokens = await ring.open(row.accountId, row)
    if (tokens === undefined) {
      skipped.push(row.accountId)
      continue
    }
    const { sealed } = await ring.seal(row.accountId, tokens)
    changes.push({ account_id: row.accountId, was: row.sealed, sealed })
  }
  const args = { keyId, changes: JSON.stringify(changes) }
  const [rotated] = await call<number>(c.var.caller, 'private.reseal_credentials', args)
  const nextCursor = rows.length === limit ? rows.at(-1)?.accountId : null
  return c.json({ keyId, rotated, unreadable: skipped, nextCursor })
})

import process from 'node:process'
import { ApiError } from '../../_shared/contract/api-error.ts'
import type { credentialKey, credentialRoutes } from '../../_shared/contract/credentials.ts'
import type { Infer } from '../../_shared/contract/route.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { found } from '../../_shared/http/validate.ts'
import { callOne, transact } from '../../_shared/postgres/database.ts'
import { type Keyring, readKeyring, type Sealed } from './keyring.ts'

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
  return new ApiError('CREDENTIALS_UNREADABLE', `${cause} Restore it, or store the tokens again.`)
}

export const credentialHandlers: Handlers<typeof credentialRoutes> = {
  'PUT api/accounts/:id/credentials': async ({ caller, params: { id: accountId }, body }) => {
    const { accessToken, refreshToken = null, expiresAt = null } = body
    const ring = await keyring()
    const sealed = await ring.seal(accountId, JSON.stringify({ accessToken, refreshToken }))
    const args = { accountId, ...sealed, expiresAt }
    const updatedAt = await callOne<string>(caller, 'private.store_credentials', args)
    return { accountId, updatedAt }
  },

  'GET api/accounts/:id/credentials': async ({ caller, params: { id: accountId } }, c) => {
    const [row] = await transact(caller, (sql) =>
      sql.select<Stored>('select * from private.account_credentials where account_id = $1', [accountId]),
    )
    const stored = found(row, `set of credentials for account ${accountId}`)
    const ring = await keyring()
    const tokens = await ring.open(accountId, stored)
    if (tokens === undefined) throw unreadable(stored.keyId, ring)
    c.header('cache-control', 'no-store')
    return { accountId, ...JSON.parse(tokens), expiresAt: stored.expiresAt, updatedAt: stored.updatedAt }
  },

  'DELETE api/accounts/:id/credentials': async ({ caller, params }) => ({
    deleted: await callOne(caller, 'private.delete_credentials', { accountId: params.id }),
  }),

  'GET api/credentials/keys': async ({ caller }) => {
    const { keyIds } = await keyring()
    const items = await transact(caller, (sql) =>
      sql.select<Infer<typeof credentialKey>>(
        `select key_id, count(c.account_id) as accounts,
         case when ring.place = 1 then 'current' when ring.place > 1 then 'older' else 'missing' end as state
       from unnest($1::text[]) with ordinality ring (key_id, place)
       full join private.account_credentials c using (key_id)
       group by key_id, ring.place
       order by ring.place, key_id`,
        [keyIds],
      ),
    )
    return { items, nextCursor: null }
  },

  // Each row says which key it is under, so a rotation that stopped goes on from wherever it is started.
  'POST api/credentials/rotate': async ({ caller, body: { cursor = null, limit } }) => {
    const ring = await keyring()
    const [keyId] = ring.keyIds
    const rows = await transact(caller, (sql) =>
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
    const rotated = await callOne<number>(caller, 'private.reseal_credentials', args)
    const nextCursor = rows[limit - 1]?.accountId ?? null
    return { keyId, rotated, unreadable: skipped, nextCursor }
  },
}

import type { Client } from 'pg'

export type Copied = Record<'platforms' | 'operations' | 'organizations' | 'accounts' | 'keys', number>

const CHOSEN = 'cardinality($1::uuid[]) = 0 or'

/** What a logger needs to find in a project. People are in each project's own Auth, so no column names one. */
const TABLES: Record<keyof Copied, { table: string; columns: string; where?: string }> = {
  platforms: { table: 'public.platforms', columns: 'id, name' },
  operations: { table: 'public.operation_types', columns: 'id, is_login_attempt' },
  organizations: {
    table: 'public.organizations',
    columns: 'id, name, created_at',
    where: `${CHOSEN} id = any ($1)`,
  },
  accounts: {
    table: 'public.platform_accounts',
    columns: 'id, organization_id, platform, external_id, created_at',
    where: `${CHOSEN} organization_id = any ($1)`,
  },
  keys: {
    table: 'private.tenant_keys',
    columns: 'id, organization_id, name, prefix, key_hash, requests_per_minute, monthly_quota, created_at',
    where: `revoked_at is null and (${CHOSEN} organization_id = any ($1))`,
  },
}

/** Adds what `to` lacks of these organizations, or of all, with the same ids. It is all or nothing, and safe to repeat. */
export async function copyOrganizations(from: Client, to: Client, ids: string[]): Promise<Copied> {
  await from.query('begin isolation level repeatable read, read only')
  const absent = await from.query(
    'select unnest($1::uuid[]) as id except select id from public.organizations',
    [ids],
  )
  if (absent.rows[0]) throw new Error(`The project to copy from has no organization ${absent.rows[0].id}.`)

  const copied: Partial<Copied> = {}
  await to.query('begin')
  for (const [name, { table, columns, where }] of Object.entries(TABLES)) {
    const select = `select json_agg(t)::text as json from (select ${columns} from ${table} where ${where ?? true}) t`
    const { rows } = await from.query(select, where ? [ids] : [])
    const source = `select ${columns} from json_populate_recordset(null::${table}, $1)`
    const insert = `insert into ${table} (${columns}) ${source} on conflict (id) do nothing`
    const { rowCount } = await to.query(insert, [rows[0].json]).catch((error) => {
      if (error.constraint !== 'platform_accounts_one_per_external_id') throw error
      throw new Error(
        `Nothing was copied, as an account is in both projects under different ids. ${error.detail}`,
      )
    })
    copied[name as keyof Copied] = rowCount ?? 0
  }
  await to.query('commit')
  return copied as Copied
}

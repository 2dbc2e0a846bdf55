import pg from 'pg'
import { camelCase, snakeKey } from '../contract/camel-case.ts'
import { databaseUnavailable, explainDatabaseError } from './database-error.ts'
import { endsInLargeValue, queryWithLargeValue } from './large-value-query.ts'
import { borrowConnection } from './pool.ts'

/** Whom SQL runs as: a signed-in person under RLS, or the secret key. */
export type Caller = { role: 'authenticated'; claims: object } | { role: 'service_role' }

export const SERVICE: Caller = { role: 'service_role' }

export type Row = Record<string, unknown>

export interface Sql {
  /**
   * Calls a SQL function with named arguments and returns its rows. Names are camelCase both ways,
   * an undefined argument takes its default, and times stay strings so that they keep their microseconds.
   * A function that returns one plain value gives `[value]`.
   * @example await sql.call('public.list_logs', { accountId, pageSize: 10 })
   */
  call<T = Row>(name: `${'public' | 'private'}.${string}`, args?: Row): Promise<T[]>
  /** The same, for a function that always returns one row or value. */
  callOne<T = Row>(...invocation: Parameters<Sql['call']>): Promise<T>
  /** Opens a cursor over such a call's rows, each as JSON text. */
  openCursor(cursor: string, ...invocation: Parameters<Sql['call']>): Promise<void>
  /** The rows of a SELECT. Values go in `values`, never in `text`. */
  select<T = Row>(text: string, values?: unknown[]): Promise<T[]>
}

interface TransactionOptions {
  /** Read from REVIEWOPS_REPLICA_DB_URL, when that is set. */
  replica?: boolean
  timeoutMs?: number
}

/** What hosted Supabase gives these roles. `set role` does not apply a role's own settings. */
const DEFAULT_TIMEOUT_MS = 8000

function begin(caller: Caller, timeoutMs: number): string {
  const claims = caller.role === 'authenticated' ? caller.claims : { role: caller.role }
  // All of it is local to the transaction, as a pooler in transaction mode needs.
  return `begin isolation level read committed;
    set local role ${caller.role};
    set local timezone = 'UTC';
    set local jit = off;
    set local statement_timeout = ${Math.round(timeoutMs)};
    set local idle_in_transaction_session_timeout = ${Math.round(timeoutMs)};
    set local request.jwt.claims = ${pg.escapeLiteral(JSON.stringify(claims))}`
}

async function query(client: pg.PoolClient, text: string, values?: unknown[]): Promise<pg.QueryResult> {
  try {
    return await (values && endsInLargeValue(values)
      ? queryWithLargeValue(client, text, values)
      : client.query(text, values))
  } catch (error) {
    throw explainDatabaseError(error)
  }
}

function callOf(name: string, args: Row = {}): [source: string, values: unknown[]] {
  const given = Object.entries(args).filter(([, value]) => value !== undefined)
  const list = given.map(([key], i) => `${pg.escapeIdentifier(snakeKey(key))} => $${i + 1}`)
  return [`${name}(${list.join(', ')})`, given.map(([, value]) => value)]
}

function sqlOn(client: pg.PoolClient): Sql {
  async function rowsOf<T>(source: string, values: unknown[]): Promise<T[]> {
    const result = await query(client, `select coalesce(json_agg(r), '[]') as rows from ${source} r`, values)
    return camelCase(result.rows[0].rows) as T[]
  }
  const sql: Sql = {
    callOne: async <T>(...invocation: Parameters<Sql['call']>) => (await sql.call(...invocation))[0] as T,
    select: (text, values = []) => rowsOf(`(${text})`, values),
    call: (...invocation) => rowsOf(...callOf(...invocation)),
    async openCursor(cursor, ...invocation) {
      const [source, values] = callOf(...invocation)
      const name = pg.escapeIdentifier(cursor)
      await query(
        client,
        `declare ${name} no scroll cursor for select to_json(r)::text from ${source} r`,
        values,
      )
    },
  }
  return sql
}

/** Runs `work` in one transaction as `caller`, and resolves once it has committed. */
export async function transact<T>(
  caller: Caller,
  work: (sql: Sql) => Promise<T>,
  { replica = false, timeoutMs = DEFAULT_TIMEOUT_MS }: TransactionOptions = {},
): Promise<T> {
  const client = await borrowConnection(replica).catch((error: unknown) =>
    Promise.reject(databaseUnavailable(error)),
  )
  let broken = false
  try {
    await query(client, begin(caller, timeoutMs))
    const result = await work(sqlOn(client))
    await query(client, 'commit')
    return result
  } catch (error) {
    await client.query('rollback').catch(() => {
      broken = true
    })
    throw error
  } finally {
    client.release(broken)
  }
}

/** One function call in a transaction of its own. */
export function call<T = Row>(caller: Caller, ...invocation: Parameters<Sql['call']>): Promise<T[]> {
  return transact(caller, (sql) => sql.call<T>(...invocation))
}

/** The same, for a function that always returns one row or value. */
export function callOne<T = Row>(caller: Caller, ...invocation: Parameters<Sql['call']>): Promise<T> {
  return transact(caller, (sql) => sql.callOne<T>(...invocation))
}

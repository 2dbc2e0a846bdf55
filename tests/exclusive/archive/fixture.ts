import assert from 'node:assert/strict'
import { after, before } from 'node:test'
import { setTimeout as sleep } from 'node:timers/promises'
import { withOwnStack } from '../../../scripts/test/own-stack.ts'
import { runArchive } from '../../../src/cli/archive/run.ts'
import { maintenanceApi } from '../../../src/cli/maintenance/maintenance-api.ts'
import { archiveBucket } from '../../../supabase/functions/_shared/archive/bucket.ts'
import type { JobName } from '../../../supabase/functions/_shared/contract/maintenance.ts'
import { reviewops } from '../../support/cli.ts'
import { secretClient, sql } from '../../support/stack.ts'
import type { createTenant } from '../../support/tenant.ts'

export type Tenant = Awaited<ReturnType<typeof createTenant>>

/** Archiving takes every due month, so each of these files has a stack to itself. */
export function runOnOwnStack() {
  const testsEnded = Promise.withResolvers()
  let removed: Promise<unknown>
  before(async () => {
    const started = Promise.withResolvers()
    const serve = (stack) => {
      process.env.REVIEWOPS_STACK_DIR = stack.dir
      started.resolve()
      return testsEnded.promise
    }
    removed = withOwnStack(serve, { seed: false })
    await Promise.race([started.promise, removed])
  })
  after(() => {
    testsEnded.resolve()
    return removed
  })
}

/** The month that began this many months ago. Five is due for successes only, and eight for failures too. */
export function monthsAgo(months) {
  const now = new Date()
  return new Date(Date.UTC(now.getUTCFullYear(), now.getUTCMonth() - months)).toISOString().slice(0, 7)
}

export const api = () => maintenanceApi(secretClient())
export const bucket = () => archiveBucket(secretClient())
export const archiveAll = () => runArchive(api())

/** Calls the function for these jobs, or for all, until it is done, and returns its last reply. */
export async function runToTheEnd(jobs?: JobName[]) {
  const reply = await api().runJobs(jobs)
  return reply.done ? reply : runToTheEnd(jobs)
}

export async function phaseOf(month, status = 'SUCCESS') {
  const { items } = await api().listArchives()
  return items.find((partition) => partition.month === month && partition.status === status)?.phase
}

const IN_MONTH = "to_char(created_at at time zone 'UTC', 'YYYY-MM') = $1"

/** A digest of each of the month's rows as Postgres prints it, which tells 1.0 from 1.00. */
export async function rowsOf(month) {
  const rows = await sql(`select md5(l::text) from public.operation_logs l where ${IN_MONTH} order by 1`, [
    month,
  ])
  return rows.map((row) => row.md5)
}

/** Runs the CLI with --json, and returns what it printed. */
export async function cli(...args) {
  const { code, stdout, stderr } = await reviewops([...args, '--json'])
  assert.equal(code, 0, stderr || stdout)
  return JSON.parse(stdout)
}

export async function until(what, read) {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await sleep(25)) {
    const value = await read().catch(() => undefined)
    if (value) return value
  }
  assert.fail(`Gave up waiting for ${what}.`)
}

/** Stores rows so wide that 140 fill a file. */
export function loadWideRows(accountId, month, rows) {
  return sql(
    `select private.ingest_logs(array(
       select jsonb_populate_record(null::private.log_entry, jsonb_build_object(
         'index', n, 'id', gen_random_uuid(), 'account_id', $1::uuid, 'operation_type', 'GET_REVIEWS', 'status', 'SUCCESS',
         -- Equal times, so that only the id tells where a file ends.
         'created_at', $2::timestamptz, 'execution_time_ms', n,
         'request_payload', to_jsonb(repeat('q', 16000)), 'response_summary', to_jsonb(repeat('r', 16000))
       )) from generate_series(1, $3::integer) n
     ))`,
    [accountId, `${month}-10T00:00:00Z`, rows],
  )
}

import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { createClient } from '@supabase/supabase-js'
import { createReviewOps, type ReviewOps } from '../../../src/client/index.ts'
import { createInvoke, type Invoke } from '../../../src/client/invoke.ts'
import type { Stack } from '../../stack/index.ts'
import { registerFleet, type SampleAccount } from './fleet.ts'
import { addPeople, SAMPLE_LOGINS } from './people.ts'
import { addReviews } from './reviews.ts'
import { registerScheduled, runsBetween } from './scheduled.ts'
import { type SampleEntry, trafficBetween } from './traffic.ts'

const WEEK = 7 * 86_400_000
const BATCH = 4000

export interface SampleHistory {
  /** The log entries that this call added. */
  added: number
  logins: typeof SAMPLE_LOGINS
  /** Adds the entries of the time since the last call. Called every few seconds, it feeds the live tail. */
  catchUp(): Promise<number>
}

async function newestEntryTime(ops: ReviewOps, accounts: SampleAccount[]): Promise<number> {
  const organizationIds = [...new Set(accounts.map((account) => account.organizationId))]
  const pages = await Promise.all(
    organizationIds.map((organizationId) => ops.logs.list({ organizationId, limit: 1 })),
  )
  return Math.max(0, ...pages.flatMap(({ items }) => items.map((entry) => Date.parse(entry.createdAt))))
}

/** Uploads each picture once for each account that shows it, and points the entries at the upload. */
async function uploadScreenshots(ops: ReviewOps, entries: SampleEntry[]): Promise<void> {
  const pictured = entries.filter((entry) => entry.screenshotPath)
  for (const alike of Map.groupBy(
    pictured,
    (entry) => `${entry.accountId} ${entry.screenshotPath}`,
  ).values()) {
    const { accountId, screenshotPath } = alike[0] as SampleEntry
    const { path } = await ops.files.uploadScreenshot(
      accountId,
      await readFile(join(import.meta.dirname, screenshotPath as string)),
    )
    for (const entry of alike) entry.screenshotPath = path
  }
}

/** Oldest first and one batch at a time, so that a run that is cut short leaves no hole for the next. */
async function send(invoke: Invoke, entries: SampleEntry[]): Promise<void> {
  for (let start = 0; start < entries.length; start += BATCH) {
    const logs = entries.slice(start, start + BATCH)
    const { rejected } = await invoke<{ rejected: { message: string }[] }>('POST', 'ingest/logs', { logs })
    if (rejected[0]) throw new Error(`A sample entry was rejected: ${rejected[0].message}`)
  }
}

/**
 * Gives a local stack a week of history for the console, through the real functions.
 * Called again, it adds only the time that has passed since.
 */
export async function addSampleHistory(
  stack: Pick<Stack, 'url' | 'publishableKey' | 'secretKey'>,
): Promise<SampleHistory> {
  if (!['127.0.0.1', 'localhost'].includes(new URL(stack.url).hostname)) {
    throw new Error(
      'Sample history is for a local stack only: it makes a staff login whose password is public.',
    )
  }
  const supabase = createClient(stack.url, stack.secretKey, {
    auth: { persistSession: false, autoRefreshToken: false },
  })
  const ops = createReviewOps(supabase)
  const invoke = createInvoke(supabase)
  const accounts = await registerFleet(ops)
  const scheduled = await registerScheduled(ops, accounts)
  let sentUntil = await newestEntryTime(ops, accounts)

  async function catchUp(): Promise<number> {
    const now = Date.now()
    const after = Math.max(sentUntil, now - WEEK)
    const entries = [...trafficBetween(accounts, after, now), ...runsBetween(scheduled, after, now)]
    entries.sort((a, b) => a.createdAt.localeCompare(b.createdAt))
    sentUntil = now
    await uploadScreenshots(ops, entries)
    await send(invoke, entries)
    return entries.length
  }

  const [added] = await Promise.all([
    catchUp(),
    addPeople(stack, ops, (accounts[0] as SampleAccount).organizationId),
    addReviews(ops, accounts, Date.now()),
  ])
  let done = false
  while (!done) ({ done } = await invoke<{ done: boolean }>('POST', 'maintenance', { jobs: ['alerts'] }))
  return { added, logins: SAMPLE_LOGINS, catchUp }
}

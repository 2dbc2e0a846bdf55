import { randomUUID } from 'node:crypto'
import { createClient } from '@supabase/supabase-js'
import { restoreMonth } from '../../../src/cli/archive/restore.ts'
import { runArchive } from '../../../src/cli/archive/run.ts'
import { type MaintenanceApi, maintenanceApi } from '../../../src/cli/maintenance/maintenance-api.ts'
import { createInvoke } from '../../../src/client/invoke.ts'
import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import type { Stack } from '../../stack/index.ts'
import { type BenchOptions, type BenchResult, figure, timeMs } from '../benchmark.ts'
import { createFleet, withDatabase } from '../fleet.ts'
import { entryMaker, seededRandom } from '../workload.ts'
import { type Meter, meterMaintenance } from './meter.ts'
import { distinct, widest } from './shapes.ts'

const DEFAULT_ROWS = 100_000
const SPAN_MS = 28 * 86_400_000

interface Trial {
  /** Each trial has a due month of its own. */
  monthsAgo: number
  rows: number
  batch: number
  nextEntry(): LogEntry
}

/** Sends the trial's entries through ingest, at uneven times to the microsecond, and returns their month. */
async function fillMonth(stack: Stack, { monthsAgo, rows, batch, nextEntry }: Trial): Promise<string> {
  const invoke = createInvoke(createClient(stack.url, stack.secretKey))
  const startsAt = Date.UTC(new Date().getUTCFullYear(), new Date().getUTCMonth() - monthsAgo)
  const random = seededRandom(monthsAgo)
  const timeOf = (row: number): string => {
    const microseconds = String(Math.floor(random() * 1000)).padStart(3, '0')
    return new Date(startsAt + (SPAN_MS * (row + random())) / rows)
      .toISOString()
      .replace('Z', `${microseconds}Z`)
  }
  for (let first = 0; first < rows; first += batch) {
    const logs = Array.from({ length: Math.min(batch, rows - first) }, (_, n) => ({
      ...nextEntry(),
      id: randomUUID(),
      createdAt: timeOf(first + n),
    }))
    const { accepted } = await invoke<{ accepted: number }>('POST', 'ingest/logs', { logs })
    if (accepted !== logs.length) throw new Error(`Ingest took ${accepted} of ${logs.length} entries.`)
  }
  return new Date(startsAt).toISOString().slice(0, 7)
}

async function selectOne<Row>(stack: Stack, text: string, month: string): Promise<Row> {
  return (await withDatabase(stack.dbUrl, (db) => db.query(text, [`${month}-01`]))).rows[0]
}

const DIGEST = `
  select count(*) || ':' || sum(hashtextextended(l::text, 0)) as digest from public.operation_logs l
  where date_trunc('month', created_at at time zone 'UTC') = $1::date`

const SIZES = `
  select sum(bytes)::float8 as archive, sum(postgres_bytes)::float8 as postgres, sum(files)::integer as files,
    (select max(bytes) from private.archive_files where month = $1) as largest
  from private.partition_retention where month = $1`

function meteredApi(stack: Stack, meter: Meter): MaintenanceApi {
  const api = maintenanceApi(createClient(stack.url, stack.secretKey))
  return {
    ...api,
    runJobs: (jobs) => meter.measure(() => api.runJobs(jobs)),
    restoreNextFile: (key, holdDays) => meter.measure(() => api.restoreNextFile(key, holdDays)),
  }
}

/** Archives a month through the function, restores it, and checks that the same rows came back. */
async function runTrial(stack: Stack, trial: Trial): Promise<Record<string, unknown>> {
  const month = await fillMonth(stack, trial)
  const before = await selectOne<{ digest: string }>(stack, DIGEST, month)

  const archiving = await meterMaintenance(stack)
  const archiveMs = await timeMs(async () => {
    const { errors, waiting } = await runArchive(meteredApi(stack, archiving))
    if (errors.length + waiting.length > 0)
      throw new Error(`Not archived: ${JSON.stringify({ errors, waiting })}`)
  })
  const archive = { rowsPerSecond: figure((1000 * trial.rows) / archiveMs), ...archiving.figures() }

  const restoring = await meterMaintenance(stack)
  const restoreMs = await timeMs(() => restoreMonth(meteredApi(stack, restoring), { month }))
  const restore = { rowsPerSecond: figure((1000 * trial.rows) / restoreMs), ...restoring.figures() }

  const after = await selectOne<{ digest: string }>(stack, DIGEST, month)
  if (after.digest !== before.digest) throw new Error('The restored rows differ from the archived ones.')
  const sizes = await selectOne<Record<'archive' | 'postgres' | 'files' | 'largest', number>>(
    stack,
    SIZES,
    month,
  )
  return {
    vsPostgresSize: figure(sizes.archive / sizes.postgres),
    rows: trial.rows,
    postgresBytesPerRow: figure(sizes.postgres / trial.rows),
    archiveBytesPerRow: figure(sizes.archive / trial.rows),
    files: sizes.files,
    largestFileMb: figure(sizes.largest / 1e6),
    archive,
    restore,
  }
}

/** The archive's size ÷ that of the rows and their indexes, and what a call costs the function. */
export async function run({
  rows = DEFAULT_ROWS,
  progress,
  stack: startStack,
}: BenchOptions): Promise<BenchResult> {
  const stack = await startStack()
  const typical = entryMaker(await createFleet(stack.dbUrl))

  progress(`${rows.toLocaleString('en-US')} typical rows`)
  const figures = await runTrial(stack, { monthsAgo: 8, rows, batch: 5000, nextEntry: typical })
  progress('rows in which every value is distinct')
  const distinctRows = await runTrial(stack, {
    monthsAgo: 9,
    rows: Math.min(rows, 20_000),
    batch: 5000,
    nextEntry: () => distinct(typical()),
  })
  progress('the widest rows that ingest allows')
  const widestRows = await runTrial(stack, {
    monthsAgo: 10,
    rows: Math.min(rows, 320),
    batch: 80,
    nextEntry: () => widest(typical()),
  })
  return { ...figures, distinctRows, widestRows }
}

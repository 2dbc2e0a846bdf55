import type { ArchiveKey } from '../../../supabase/functions/_shared/archive/layout.ts'
import type {
  ArchiveList,
  PartitionRetention,
} from '../../../supabase/functions/_shared/contract/archives.ts'
import { count, time } from '../terminal/format.ts'
import { printable } from '../terminal/output.ts'
import { type Column, table } from '../terminal/table.ts'
import type { QueryResult } from './duckdb.ts'
import type { Restored } from './restore.ts'
import type { ArchiveRun } from './run.ts'
import type { Verdict } from './verify.ts'

export const PAUSED = 'Archiving is paused. To go on: reviewops archive resume'

export function nameOf({ month, status }: ArchiveKey): string {
  return `${month} ${status}`
}

function size(bytes: number): string {
  return bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`
}

function nextEvent({ phase, dueAt, heldUntil, expiresAt }: PartitionRetention): string | undefined {
  if (phase === 'open') return `due ${dueAt.slice(0, 10)}`
  if (phase === 'stored') return `expires ${expiresAt.slice(0, 10)}`
  return heldUntil ? `held until ${heldUntil.slice(0, 10)}` : undefined
}

export function describeArchives({ paused, items }: ArchiveList): string {
  const lines = table(
    items,
    [
      ['month', (partition) => partition.month],
      ['status', (partition) => partition.status],
      ['phase', (partition) => partition.phase],
      ['rows', (partition) => (partition.files > 0 ? count(partition.rows) : null), 'right'],
      ['files', (partition) => (partition.files > 0 ? count(partition.files) : null), 'right'],
      ['size', (partition) => (partition.files > 0 ? size(partition.bytes) : null), 'right'],
      [
        'in Postgres',
        (partition) => (partition.files > 0 ? size(partition.postgresBytes ?? 0) : null),
        'right',
      ],
      ['next', nextEvent],
    ],
    'The log has no partitions yet.',
  )
  return paused ? `${lines}\n\n${PAUSED}` : lines
}

export function describeRun(run: ArchiveRun): string {
  const lines = [
    ...run.dropped.map((key) => `${nameOf(key)}: archived, verified and dropped.`),
    ...run.expired.map((key) => `${nameOf(key)}: expired and deleted.`),
    ...run.waiting.map((key) => `${nameOf(key)}: waits for ${key.waitsFor}. The next run tries again.`),
    ...run.errors.map((error) => `Failed: ${printable(error)}`),
    ...(run.paused ? [PAUSED] : []),
  ]
  return lines.join('\n') || 'Nothing is due.'
}

export function describeVerdicts({ items }: { items: Verdict[] }): string {
  const lines = items.map((verdict) => {
    if (verdict.problems.length === 0) return `${nameOf(verdict)}: sound, ${count(verdict.rows)} rows.`
    return [`${nameOf(verdict)}: DAMAGED.`, ...verdict.problems.map(printable)].join('\n  ')
  })
  return lines.join('\n') || 'There are no archives yet.'
}

export function describeRestored({ items }: { items: Restored[] }): string {
  return items
    .map((each) => `${nameOf(each)}: ${count(each.rows)} rows are back, until ${time(each.heldUntil)} UTC.`)
    .join('\n')
}

export function describeQuery({ columns, items }: QueryResult): string {
  const column = (name: string): Column<QueryResult['items'][number]> => [
    printable(name),
    ({ [name]: value }) => (value === null || typeof value === 'string' ? value : JSON.stringify(value)),
    items.some((item) => typeof item[name] === 'number') ? 'right' : undefined,
  ]
  return table(items, columns.map(column), 'No rows.')
}

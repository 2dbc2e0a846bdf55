import { basename } from 'node:path'
import type { RejectedList, SpoolSummary } from '../../logger/spool/inspect.ts'
import type { Resent } from '../../logger/spool/resend.ts'
import { count, time } from '../terminal/format.ts'
import { printable } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

type Drained = Record<'delivered' | 'duplicates' | 'rejected' | 'damaged' | 'filesLeft', number>

const SEE_REJECTED = 'see `reviewops spool rejected`'

function lines(parts: (string | false)[], problems: string[] = []): string {
  return [...parts.filter(Boolean), ...problems.map((problem) => `Unreadable: ${printable(problem)}`)].join(
    '\n',
  )
}

export function describeSpool({ waiting, rejected, damagedFiles, problems }: SpoolSummary): string {
  const entries = waiting.reduce((total, file) => total + (file.entries ?? 0), 0)
  const files = table(waiting, [
    ['file', (file) => file.file],
    ['entries', (file) => (file.entries === null ? 'newer version' : count(file.entries)), 'right'],
    ['damaged', (file) => file.damaged?.toString(), 'right'],
    ['written (UTC)', (file) => time(file.modifiedAt)],
    ['logger', (file) => file.owner],
  ])
  return lines(
    [
      `Waiting: ${count(entries)}`,
      waiting.length > 0 && files,
      `Rejected: ${count(rejected)}${rejected > 0 ? `; ${SEE_REJECTED}` : ''}`,
      ...damagedFiles.map((file) => `Damaged records: ${printable(file)}`),
    ],
    problems,
  )
}

export function describeRejected({ items, problems }: RejectedList): string {
  const entries = items.map(({ file, line, code, message, entry }) =>
    [`${basename(file)}:${line}  ${code}: ${message}`, `  ${JSON.stringify(entry)}`]
      .map(printable)
      .join('\n'),
  )
  return lines(items.length > 0 ? entries : ['No rejected entries.'], problems)
}

export function describeResent({ delivered, rejected, problems }: Resent): string {
  return lines(
    [`Delivered: ${count(delivered)}`, rejected > 0 && `Rejected again: ${count(rejected)}; ${SEE_REJECTED}`],
    problems,
  )
}

export function describeDrained({ delivered, duplicates, rejected, damaged, filesLeft }: Drained): string {
  return lines([
    `Delivered: ${count(delivered)}, of which ${count(duplicates)} were already stored`,
    rejected > 0 && `Rejected: ${count(rejected)}; ${SEE_REJECTED}`,
    damaged > 0 && `Torn or corrupt: ${count(damaged)}`,
    filesLeft > 0 && `Files left to running or newer loggers: ${count(filesLeft)}`,
  ])
}

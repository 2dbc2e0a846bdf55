import { Check, Image, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Log } from '../../client/logs.ts'
import { AccountName } from '../accounts/account-name.tsx'
import { clock, day, duration, label } from '../format.ts'
import { href, useRoute } from '../route.ts'
import { Tag } from '../ui/marks.tsx'
import { type Column, Table } from '../ui/table.tsx'

export function Outcome({ entry }: { entry: Log }): ReactNode {
  const isSuccess = entry.status === 'SUCCESS'
  return (
    <Tag tone={isSuccess ? 'good' : 'bad'}>
      {isSuccess ? <Check size={12} /> : <X size={12} />}
      <span className="clip">{isSuccess ? 'OK' : label(entry.errorType ?? 'FAILED')}</span>
      {entry.screenshotPath && <Image size={12} role="img" aria-label="with a screenshot" />}
    </Tag>
  )
}

function EntryLink({ entry: { id, createdAt } }: { entry: Log }): ReactNode {
  const { path, params } = useRoute()
  return (
    <a className="row-link" href={href(path, { ...params, entry: id, at: createdAt })}>
      <time className="wrap-on-phone" dateTime={createdAt}>
        <span className="muted">{day(createdAt)} </span>
        {clock(createdAt, 'medium')}
      </time>
    </a>
  )
}

const COLUMNS: Column<Log>[] = [
  { name: 'Time', cell: (entry) => <EntryLink entry={entry} />, width: 150, phoneWidth: 88 },
  {
    name: 'Operation',
    cell: (entry) => <span className="strong">{label(entry.operationType)}</span>,
    width: 132,
    phoneWidth: 122,
  },
  { name: 'Result', cell: (entry) => <Outcome entry={entry} />, width: 172, phoneWidth: 118 },
  { name: 'Account', cell: (entry) => <AccountName id={entry.accountId} />, width: 168, from: 'tablet' },
  {
    name: 'Error or proxy',
    cell: (entry) => <span className="muted small">{entry.errorMessage ?? entry.proxyUsed}</span>,
    from: 'desktop',
  },
  {
    name: 'Took',
    cell: (entry) => duration(entry.executionTimeMs),
    width: 88,
    numeric: true,
    from: 'tablet',
  },
]

export function LogTable({ entries, live }: { entries: Log[]; live?: boolean }): ReactNode {
  return (
    <Table
      name="Log entries"
      columns={COLUMNS}
      rows={entries}
      keyOf={(entry) => entry.id + entry.createdAt}
      live={live}
    />
  )
}

import { Check, CircleDashed, Image, RotateCw, X } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Log } from '../../client/logs.ts'
import { AccountName } from '../accounts/account-name.tsx'
import { clock, count, day, duration, label } from '../format.ts'
import { href, useRoute } from '../route.ts'
import { Tag } from '../ui/marks.tsx'
import { type Column, Table } from '../ui/table.tsx'
import type { Tone } from '../ui/tone.ts'

/** Amber is for what may be harmless: a failure that is tried again, and a success that found nothing. */
function outcomeOf({ status, errorType, willRetry, itemCount }: Log): [Tone, icon: ReactNode, text: string] {
  if (status === 'SUCCESS') {
    if (itemCount === 0) return ['warn', <CircleDashed key="icon" size={12} />, 'No items']
    return ['good', <Check key="icon" size={12} />, 'OK']
  }
  const error = label(errorType ?? 'FAILED')
  if (willRetry) return ['warn', <RotateCw key="icon" size={12} role="img" aria-label="retried" />, error]
  return ['bad', <X key="icon" size={12} />, error]
}

function detailOf({ errorMessage, emptyFields, proxyUsed }: Log): string | null {
  return errorMessage ?? (emptyFields?.length ? `Empty: ${emptyFields.join(', ')}` : proxyUsed)
}

export function Outcome({ entry }: { entry: Log }): ReactNode {
  const [tone, icon, text] = outcomeOf(entry)
  return (
    <Tag tone={tone}>
      {icon}
      <span className="clip">{text}</span>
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
    name: 'Detail',
    cell: (entry) => <span className="muted small">{detailOf(entry)}</span>,
    from: 'desktop',
  },
  {
    name: 'Items',
    cell: (entry) => entry.itemCount !== null && count(entry.itemCount),
    width: 64,
    numeric: true,
    from: 'tablet',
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

import { Drawer, Stack } from '@mantine/core'
import { useQuery } from '@tanstack/react-query'
import { Fragment, type ReactNode } from 'react'
import { type Tags, tagParams } from '../../../supabase/functions/_shared/contract/tag-params.ts'
import type { Log } from '../../client/logs.ts'
import { AccountName } from '../accounts/account-name.tsx'
import { ops } from '../backend.ts'
import { count, dayAndClock, duration, label } from '../format.ts'
import { href, setParams, useRoute } from '../route.ts'
import { PlatformName } from '../scope/lookups.tsx'
import { useScope } from '../scope/scope.ts'
import { Tag } from '../ui/marks.tsx'
import { Loaded } from '../ui/states.tsx'
import { Outcome } from './log-table.tsx'
import { Screenshot } from './screenshot.tsx'

/** Entries are indexed by time, so a link to one holds its time beside its id. */
async function findEntry(id: string, at: string): Promise<Log> {
  if (Number.isNaN(Date.parse(at))) throw new Error("This link lacks the entry's time. Copy the whole link.")
  const to = new Date(Date.parse(at) + 1)
  let cursor: string | undefined
  do {
    const page = await ops.logs.list({ from: at, to, cursor, limit: 1000 })
    const entry = page.items.find((candidate) => candidate.id === id)
    if (entry) return entry
    cursor = page.nextCursor ?? undefined
  } while (cursor)
  throw new Error('There is no such entry. It may be archived, or belong to another organization.')
}

function Block({ title, children }: { title: string; children: ReactNode }): ReactNode {
  return (
    <Stack gap={6}>
      <h3>{title}</h3>
      {children}
    </Stack>
  )
}

function Json({ title, value }: { title: string; value: unknown }): ReactNode {
  if (value === null) return null
  return (
    <Block title={title}>
      <pre className="code">{JSON.stringify(value, null, 2)}</pre>
    </Block>
  )
}

/** Each closes the drawer and adds its tag to the page's filters. */
function TagLinks({ tags }: { tags: Tags }): ReactNode {
  const { path, params } = useRoute()
  return (
    <span className="tag-list">
      {Object.entries(tags).map(([name, value]) => (
        <a
          key={name}
          href={href(path, { ...params, ...tagParams({ [name]: value }), entry: undefined, at: undefined })}
        >
          <Tag tone="accent">
            <span className="clip">
              {name}: {value}
            </span>
          </Tag>
        </a>
      ))}
    </span>
  )
}

function Facts({ entry }: { entry: Log }): ReactNode {
  const facts = {
    Time: dayAndClock(entry.createdAt, 'medium'),
    Account: (
      <a href={useScope().link(`/accounts/${entry.accountId}`)}>
        <AccountName id={entry.accountId} />
      </a>
    ),
    Platform: <PlatformName id={entry.platform} />,
    Took: duration(entry.executionTimeMs),
    Items: entry.itemCount === null ? null : count(entry.itemCount),
    'Empty fields': entry.emptyFields?.join(', ') || null,
    Retries: entry.retryCount,
    Retried: entry.status === 'FAILED' && entry.willRetry ? 'Yes, so it is not a final failure' : null,
    Tags: entry.tags && <TagLinks tags={entry.tags} />,
    'Error code': entry.errorCode,
    Proxy: entry.proxyUsed,
    'Auth type': entry.authTypeDetected && label(entry.authTypeDetected),
    Session: entry.sessionRefreshed ? 'Refreshed' : null,
    Resource: entry.resourceId,
    'User agent': entry.userAgent,
    'Exact time': <span className="mono">{entry.createdAt}</span>,
    Id: <span className="mono">{entry.id}</span>,
  }
  return (
    <dl className="facts">
      {Object.entries(facts)
        .filter(([, value]) => value !== null)
        .map(([name, value]) => (
          <Fragment key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </Fragment>
        ))}
    </dl>
  )
}

function Details({ entry }: { entry: Log }): ReactNode {
  return (
    <Stack gap="lg">
      <div className="controls">
        <h3>{label(entry.operationType)}</h3>
        <Outcome entry={entry} />
      </div>
      {entry.errorMessage && <pre className="code">{entry.errorMessage}</pre>}
      <Facts entry={entry} />
      {entry.screenshotPath && (
        <Block title="Screenshot">
          <Screenshot path={entry.screenshotPath} />
        </Block>
      )}
      <Json title="Request" value={entry.requestPayload} />
      <Json title="Response" value={entry.responseSummary} />
    </Stack>
  )
}

function Entry({ id, at }: { id: string; at: string }): ReactNode {
  const query = useQuery({
    queryKey: ['logs', 'entry', id, at],
    queryFn: () => findEntry(id, at),
    staleTime: Number.POSITIVE_INFINITY,
  })
  return (
    <Loaded query={query} lines={8}>
      {(entry) => <Details entry={entry} />}
    </Loaded>
  )
}

export function EntryDrawer(): ReactNode {
  const { entry: id, at = '' } = useRoute().params
  return (
    <Drawer
      title="Log entry"
      position="right"
      size="lg"
      padding="lg"
      opened={id !== undefined}
      onClose={() => setParams({ entry: undefined, at: undefined })}
    >
      {id && <Entry id={id} at={at} />}
    </Drawer>
  )
}

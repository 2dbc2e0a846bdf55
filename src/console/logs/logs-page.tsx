import { Button } from '@mantine/core'
import { useQuery } from '@tanstack/react-query'
import { Pause, Radio, ScrollText } from 'lucide-react'
import type { ReactNode } from 'react'
import { tagParams } from '../../../supabase/functions/_shared/contract/tag-params.ts'
import { ops } from '../backend.ts'
import { setParams, useRoute } from '../route.ts'
import { RangePicker } from '../scope/range-picker.tsx'
import { useScope } from '../scope/scope.ts'
import { ExportMenu } from '../ui/export-menu.tsx'
import { NoMatch } from '../ui/filters.tsx'
import { Page } from '../ui/page.tsx'
import { Paged, usePagedList } from '../ui/paged.tsx'
import { Empty, Loaded } from '../ui/states.tsx'
import { EntryDrawer } from './entry-drawer.tsx'
import { LOG_FILTERS, LogFilters, useLogFilter } from './log-filters.tsx'
import { LogTable } from './log-table.tsx'

const TAIL = { entries: 100, everyMs: 2000 }

function History(): ReactNode {
  const scope = useScope()
  const filter = useLogFilter()
  const list = usePagedList(['logs', scope.key, filter], (page) =>
    ops.logs.list({ ...scope.query(), ...filter, ...page }),
  )
  const filters = [...LOG_FILTERS, ...Object.keys(tagParams(scope.tags))]
  const none = (
    <Empty icon={ScrollText} title="No entries in this range">
      Choose a longer range, or start the live tail and run a scraper.
    </Empty>
  )
  return (
    <Paged
      list={list}
      empty={<NoMatch params={filters} title="No entries match in this range" otherwise={none} />}
    >
      {(entries) => <LogTable entries={entries} />}
    </Paged>
  )
}

/** Reads the newest page again, rather than what follows the last entry: batches arrive out of order. */
function Tail(): ReactNode {
  const { tenant, tags } = useScope()
  const query = { ...tenant, tags, ...useLogFilter(), limit: TAIL.entries }
  const newest = useQuery({
    queryKey: ['logs', 'tail', query],
    queryFn: () => ops.logs.list(query),
    refetchInterval: TAIL.everyMs,
  })
  return (
    <Loaded query={newest} lines={8}>
      {({ items }) =>
        items.length === 0 ? (
          <Empty icon={Radio} tone="accent" title="Waiting for entries" />
        ) : (
          <LogTable entries={items} live />
        )
      }
    </Loaded>
  )
}

export function LogsPage(): ReactNode {
  const scope = useScope()
  const filter = useLogFilter()
  const isLive = useRoute().params.live === 'true'
  const controls = (
    <>
      {!isLive && <RangePicker />}
      <Button
        variant={isLive ? 'filled' : 'default'}
        leftSection={isLive ? <Pause size={16} /> : <Radio size={16} />}
        aria-pressed={isLive}
        onClick={() => setParams({ live: isLive ? undefined : 'true' })}
      >
        Live tail
      </Button>
      {!isLive && (
        <ExportMenu
          name="logs"
          parts={(format) => ops.exports.logs({ ...scope.query(), ...filter, format })}
        />
      )}
    </>
  )
  return (
    <Page
      title="Logs"
      subtitle={
        isLive ? `The newest ${TAIL.entries} entries, as they arrive` : `${scope.period}, newest first`
      }
      controls={controls}
    >
      <LogFilters />
      <div className="panel">{isLive ? <Tail /> : <History />}</div>
      <EntryDrawer />
    </Page>
  )
}

import { Button } from '@mantine/core'
import { useDisclosure } from '@mantine/hooks'
import { useQuery } from '@tanstack/react-query'
import { CircleCheck, Shuffle } from 'lucide-react'
import type { ReactNode } from 'react'
import type { Diagnosis, Finding, Incident } from '../../client/reports.ts'
import { ops } from '../backend.ts'
import { count, countOf } from '../format.ts'
import type { Params } from '../route.ts'
import { useScope } from '../scope/scope.ts'
import { Panel } from '../ui/panel.tsx'
import { Empty, Loaded } from '../ui/states.tsx'
import { ChangeRow, FailureRow } from './finding-rows.tsx'

const SHOWN = 3

function Causes({ diagnosis, filter }: { diagnosis: Diagnosis; filter: Params }): ReactNode {
  const [showsAll, { toggle }] = useDisclosure()
  const { headline, alsoNew, items, outages, total, failed } = diagnosis
  if (failed === 0 && !headline) {
    return <Empty icon={CircleCheck} tone="good" title="Nothing has failed in this range" />
  }
  if (items.length + outages.length === 0 && !headline) {
    return (
      <Empty icon={Shuffle} title="Nothing stands out">
        {count(failed)} of {countOf(total, 'operation')} failed. That is nothing new, and no proxy, account,
        operation, platform, auth type, user agent, resource or tag explains them.
      </Empty>
    )
  }

  // A headline about failures is one of the items or outages too, and is shown as that.
  const changes = [headline ?? [], alsoNew].flat().filter(({ signal }) => signal !== 'failures')
  const rankOf = (
    { sentence, endedAt }: { sentence: string; endedAt?: string | null },
    isNew = true,
  ): number => {
    if (sentence === headline?.sentence) return 0
    return isNew ? (endedAt ? 2 : 1) : 3
  }
  const causes = [
    ...[...items, ...outages].map((incident: Incident & Partial<Finding>) => ({
      rank: rankOf(incident, incident.isNew),
      row: <FailureRow key={incident.sentence} incident={incident} filter={filter} />,
    })),
    ...changes.map((change) => ({
      rank: rankOf(change),
      row: <ChangeRow key={change.sentence} change={change} filter={filter} />,
    })),
  ]
    .sort((a, b) => a.rank - b.rank)
    .map(({ row }) => row)
  return (
    <>
      <ol className="rows findings">{showsAll ? causes : causes.slice(0, SHOWN)}</ol>
      {causes.length > SHOWN && (
        <div className="panel-footer">
          <Button variant="default" size="xs" aria-expanded={showsAll} onClick={toggle}>
            {showsAll ? 'Show fewer' : `Show ${causes.length - SHOWN} more`}
          </Button>
        </div>
      )}
    </>
  )
}

/** What is new, and what explains the failures, in the current scope, or of one account in it. */
export function Findings({ accountId }: { accountId?: string }): ReactNode {
  const scope = useScope()
  const diagnosis = useQuery({
    queryKey: ['reports', 'why', scope.key, accountId],
    queryFn: () => ops.reports.why({ ...scope.query(), accountId }),
    // A diagnosis reads rows, not rollups, so it is asked for less often than the other reports.
    staleTime: 60_000,
    refetchInterval: scope.key.to ? false : 300_000,
  })
  const verdict = diagnosis.data?.headline === null ? 'Nothing new is going on' : 'What is new comes first'
  const aside = <span className="legend">{accountId ? scope.period : verdict}</span>
  return (
    <Panel title="Why it is failing" aside={aside}>
      <Loaded query={diagnosis} lines={6}>
        {(data) => <Causes diagnosis={data} filter={{ accountId }} />}
      </Loaded>
    </Panel>
  )
}

import { Button } from '@mantine/core'
import { Activity } from 'lucide-react'
import type { ReactNode } from 'react'
import { OpenAlerts } from '../alerts/open-alerts.tsx'
import { ops } from '../backend.ts'
import { PlatformFilter } from '../scope/lookups.tsx'
import { RangePicker } from '../scope/range-picker.tsx'
import { useScope } from '../scope/scope.ts'
import { TagFilter } from '../scope/tag-filter.tsx'
import { useReport } from '../scope/use-report.ts'
import { Page } from '../ui/page.tsx'
import { Empty, Loaded } from '../ui/states.tsx'
import { LatencyChart, SuccessChart, VolumeChart, YieldChart } from './charts.tsx'
import { Errors } from './errors.tsx'
import { Findings } from './findings.tsx'
import { Grades } from './grades.tsx'
import { Headline } from './headline.tsx'
import { Operations } from './operations.tsx'
import { RightNow } from './right-now.tsx'
import { EmptyFields, Yield } from './yield.tsx'

function NoOperations(): ReactNode {
  const scope = useScope()
  if (scope.tags) return <Empty icon={Activity} title="No operations with these tags in this range" />
  const action = (
    <Button component="a" href={scope.link('/team')} variant="default" size="xs">
      Get an ingest key
    </Button>
  )
  return (
    <Empty icon={Activity} tone="accent" title="No operations in this range" action={action}>
      Choose a longer range, or connect a scraper: its entries appear here as soon as they are logged.
    </Empty>
  )
}

export function OverviewPage(): ReactNode {
  const scope = useScope()
  const overview = useReport('overview', ops.reports.overview)
  const isIdle = overview.data?.current.total === 0
  const controls = (
    <>
      <TagFilter />
      <PlatformFilter />
      <RangePicker />
    </>
  )
  return (
    <Page title="Overview" controls={controls}>
      <RightNow />
      <div className="panel-row">
        {isIdle ? <Grades /> : <Findings />}
        <OpenAlerts />
      </div>
      <h2 className="section-title">{scope.period}, compared with the period before</h2>
      <section className="panel" aria-label="Totals">
        <Loaded query={overview} lines={2}>
          {(data) => (isIdle ? <NoOperations /> : <Headline {...data} />)}
        </Loaded>
      </section>
      {!isIdle && (
        <>
          <div className="panel-row">
            <SuccessChart overview={overview} />
            <LatencyChart overview={overview} />
          </div>
          <div className="panel-row lead-first">
            <VolumeChart overview={overview} />
            <Grades />
          </div>
          <div className="panel-row">
            <Operations />
            <Errors />
          </div>
          {Boolean(overview.data?.current.countedRuns) && <YieldChart overview={overview} />}
          <div className="panel-row">
            <Yield />
            <EmptyFields />
          </div>
        </>
      )}
    </Page>
  )
}

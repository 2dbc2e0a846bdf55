import { Button, Skeleton, Stack } from '@mantine/core'
import { CircleAlert, CloudAlert, Info, type LucideIcon } from 'lucide-react'
import type { ReactNode } from 'react'
import { ReviewOpsError } from '../../client/invoke.ts'
import { Emblem } from './marks.tsx'
import type { Tone } from './tone.ts'

interface EmptyProps {
  icon: LucideIcon
  tone?: Tone
  title: string
  action?: ReactNode
  children?: ReactNode
}

export function Empty({ icon, tone, title, action, children }: EmptyProps): ReactNode {
  return (
    <div className="state">
      <Emblem icon={icon} tone={tone} />
      <p className="strong">{title}</p>
      {children && <p className="muted small">{children}</p>}
      {action && <Stack mt="sm">{action}</Stack>}
    </div>
  )
}

export function Loading({ lines = 4 }: { lines?: number }): ReactNode {
  const widths = Array.from({ length: lines }, (_, line) => 100 - ((line * 17) % 41))
  return (
    <Stack role="status" aria-label="Loading" aria-busy p="lg" gap="lg">
      {widths.map((width) => (
        <Skeleton key={width} height={16} width={`${width}%`} />
      ))}
    </Stack>
  )
}

function explain(error: Error): string {
  const isUnreachable = error instanceof ReviewOpsError && error.code === 'UNREACHABLE'
  return isUnreachable ? 'The server did not answer. Check your connection.' : error.message
}

export function Failure({ error, retry }: { error: Error; retry(): void }): ReactNode {
  const button = (
    <Button variant="default" size="xs" onClick={() => retry()}>
      Try again
    </Button>
  )
  return (
    <div role="alert">
      <Empty icon={CloudAlert} tone="bad" title="This could not be loaded" action={button}>
        {explain(error)}
      </Empty>
    </div>
  )
}

export function Notice({ tone = 'accent', children }: { tone?: Tone; children: ReactNode }): ReactNode {
  return (
    <div className="notice" data-tone={tone} role={tone === 'bad' ? 'alert' : 'status'}>
      {tone === 'bad' ? <CircleAlert size={16} /> : <Info size={16} />}
      <div>{children}</div>
    </div>
  )
}

/** Why an action failed, if it did. */
export function Refusal({ error }: { error: Error | null }): ReactNode {
  return error && <Notice tone="bad">{explain(error)}</Notice>
}

interface LoadedProps<Data> {
  query: { data: Data | undefined; error: Error | null; refetch(): unknown }
  lines?: number
  children(data: Data): ReactNode
}

/** A query's data, or its loading or error state. When a refresh fails, the old data stays, marked as old. */
export function Loaded<Data>({ query, lines, children }: LoadedProps<Data>): ReactNode {
  const { data, error, refetch } = query
  if (data === undefined) return error ? <Failure error={error} retry={refetch} /> : <Loading lines={lines} />
  return (
    <>
      {children(data)}
      {error && <Notice tone="warn">This may be out of date. {explain(error)}</Notice>}
    </>
  )
}

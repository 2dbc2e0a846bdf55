export interface Sample {
  name: string
  /** The values of its family's labels, in order, and then a bucket's limit. */
  labels: string[]
  value: number
}

type Family = [type: 'counter' | 'gauge' | 'histogram', labels: string[], help: string]

const PREFIX = 'reviewops_'

const FAMILIES: Record<string, Family> = {
  operations_total: ['counter', ['platform', 'operation', 'status'], 'Operations logged.'],
  operation_duration_ms: [
    'histogram',
    ['platform', 'operation'],
    'How long operations took, in milliseconds.',
  ],
  errors_total: [
    'counter',
    ['platform', 'operation', 'error_type'],
    'Failures. Types of your own count as OTHER.',
  ],
  retries_total: ['counter', ['platform', 'operation'], 'Retries that operations reported.'],
  retried_failures_total: ['counter', ['platform', 'operation'], 'Failures that were to be tried again.'],
  items_total: ['counter', ['platform', 'operation'], 'Items that successes brought back.'],
  counted_runs_total: ['counter', ['platform', 'operation'], 'Successes that counted their items.'],
  empty_runs_total: ['counter', ['platform', 'operation'], 'Successes that counted no item.'],
  proxy_operations: [
    'gauge',
    ['proxy'],
    'Operations in this clock hour and the last, for the 25 busiest proxies.',
  ],
  proxy_success_ratio: ['gauge', ['proxy'], 'The share of those operations that succeeded, from 0 to 1.'],
  accounts: ['gauge', ['grade'], 'Accounts that have tried to log in, by the grade of their session.'],
  account_health: ['gauge', ['platform', 'health'], 'Accounts by their health, against their own usual.'],
  reply_backlog: ['gauge', [], 'Replies that wait to be posted, changed or withdrawn.'],
  reply_oldest_due_seconds: ['gauge', [], 'How long the most overdue reply has waited for a worker.'],
  alerts_open: ['gauge', ['severity'], 'Open alerts of those that maintenance evaluates.'],
  alerts_firing: [
    'gauge',
    ['kind', 'severity'],
    'Open alerts that are neither muted nor part of a wider one.',
  ],
  kafka_lag_seconds: ['gauge', ['topic'], 'How long a published topic has been behind.'],
  kafka_queued_rows: ['gauge', ['topic'], 'New entries that wait to be published.'],
  maintenance_last_run_age_seconds: ['gauge', [], 'Time since maintenance last ran any job.'],
  maintenance_last_success_age_seconds: ['gauge', [], 'Time since the daily maintenance last succeeded.'],
}

/** The samples in Prometheus's text format, version 0.0.4. */
export function exposition(samples: Sample[]): string {
  const byFamily = Map.groupBy(samples, ({ name }) => name.replace(/_(bucket|sum|count)$/, ''))
  const lines = Object.entries(FAMILIES).flatMap(([name, [type, labels, help]]) => [
    `# HELP ${PREFIX}${name} ${help}`,
    `# TYPE ${PREFIX}${name} ${type}`,
    ...(byFamily.get(name) ?? []).map((sample) => line(sample, [...labels, 'le'])),
  ])
  return `${lines.join('\n')}\n`
}

function line({ name, labels, value }: Sample, labelNames: string[]): string {
  const pairs = labels.map((label, index) => `${labelNames[index]}="${escaped(label)}"`)
  return `${PREFIX}${name}${pairs.length > 0 ? `{${pairs.join(',')}}` : ''} ${value}`
}

function escaped(label: string): string {
  return label.replace(/[\\"]/g, '\\$&').replaceAll('\n', '\\n')
}

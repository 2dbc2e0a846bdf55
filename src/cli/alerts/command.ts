import type { Command } from 'commander'
import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'
import { diagnosisSentences } from '../../../supabase/functions/_shared/diagnosis/alert-sentences.ts'
import type { Alert, WebhookState } from '../../client/alerts.ts'
import { connect } from '../environment/connect.ts'
import { count, time, until } from '../terminal/format.ts'
import { parseCount, withUntil } from '../terminal/options.ts'
import { print, printable } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

interface ListOptions {
  all?: boolean
  folded?: boolean
  organization?: string
  limit: number
  cursor?: string
}

function describeAlert(alert: Alert): string {
  const state = alert.resolvedAt ? `resolved ${time(alert.resolvedAt)}` : 'open'
  const { mutedUntil } = alert
  const mute = mutedUntil && Date.parse(mutedUntil) > Date.now() ? `, muted ${until(mutedUntil)}` : ''
  const owner = alert.organizationId ? `organization ${alert.organizationId}` : 'the fleet'
  const lines = [alert.summary, ...diagnosisSentences(alert)]
  const heading = `${time(alert.openedAt)} UTC  ${alert.kind} (${alert.severity}, ${state}${mute}) for ${owner}`
  return [heading, ...lines, `id ${alert.id}`].map(printable).join('\n  ')
}

function describeAlerts({ items, nextCursor }: Page<Alert>): string {
  const more = nextCursor ? [`For older alerts, add --cursor ${nextCursor}`] : []
  return items.length === 0 ? 'No alerts.' : [...items.map(describeAlert), ...more].join('\n\n')
}

function stateOf({ disabledAt, waitsUntil }: WebhookState): string {
  if (disabledAt) return 'disabled'
  return waitsUntil ? `waits ${until(waitsUntil)}` : 'on'
}

function describeWebhooks({ items }: Page<WebhookState>): string {
  return table(items, [
    ['id', (webhook) => webhook.id],
    // The path of a Slack URL is its password.
    ['host', (webhook) => new URL(webhook.url).host],
    ['format', (webhook) => webhook.format],
    ['organization', (webhook) => webhook.organizationId ?? 'all'],
    ['state', stateOf],
    ['pending', (webhook) => count(webhook.pending), 'right'],
    ['abandoned', (webhook) => count(webhook.abandoned), 'right'],
    ['last delivered', (webhook) => time(webhook.lastDeliveredAt)],
    ['last error', (webhook) => webhook.lastError],
  ])
}

function registerWebhooks(webhooks: Command): void {
  webhooks
    .command('list', { isDefault: true })
    .description('list webhooks, and how their deliveries went')
    .action(async (_options: object, command: Command) => {
      print(command, await connect(command).ops.webhooks.list(), describeWebhooks)
    })
  webhooks
    .command('add <url>')
    .description('send alerts to a URL')
    .option('--slack', "in the shape of Slack's incoming webhooks")
    .option('--organization <id>', "one organization's alerts only")
    .action(async (url: string, options: { slack?: boolean; organization?: string }, command: Command) => {
      const format = options.slack ? 'slack' : 'json'
      const webhook = await connect(command).ops.webhooks.add({
        url,
        format,
        organizationId: options.organization,
      })
      print(
        command,
        webhook,
        ({ id, secret }) => `Added ${id}.\nIts signing secret, shown only now: ${secret}`,
      )
    })
  webhooks
    .command('remove <id>')
    .description('stop sending to a webhook')
    .action(async (id: string, _options: object, command: Command) => {
      print(command, await connect(command).ops.webhooks.remove(id), () => `Removed ${id}.`)
    })
}

function registerMutes(alerts: Command): void {
  withUntil(alerts.command('mute <id>'))
    .description('keep an alert, and its next openings, from webhooks')
    .action(async (id: string, options: { until?: string }, command: Command) => {
      print(command, await connect(command).ops.alerts.mute(id, options), describeAlert)
    })
  alerts
    .command('unmute <id>')
    .description('end a mute')
    .action(async (id: string, _options: object, command: Command) => {
      print(command, await connect(command).ops.alerts.unmute(id), describeAlert)
    })
}

export function register(program: Command): void {
  const alerts = program
    .command('alerts')
    .description('list the open alerts, each with its diagnosis; also mute them')
    .option('--all', 'resolved ones too')
    .option('--folded', 'leave out those that a wider alert covers')
    .option('--organization <id>', 'one organization only')
    .option('--limit <count>', 'alerts on a page, up to 1000', parseCount, 50)
    .option('--cursor <cursor>', 'go on from an earlier page')
    .action(async ({ all, folded, organization, limit, cursor }: ListOptions, command: Command) => {
      const query = {
        state: all ? undefined : ('open' as const),
        organizationId: organization,
        folded,
        limit,
        cursor,
      }
      print(command, await connect(command).ops.alerts.list(query), describeAlerts)
    })
  registerMutes(alerts)
  registerWebhooks(program.command('webhooks').description('choose where alerts are sent'))
}

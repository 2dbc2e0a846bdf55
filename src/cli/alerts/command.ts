import type { Command } from 'commander'
import type { Page } from '../../../supabase/functions/_shared/contract/paging.ts'
import type { Alert, WebhookState } from '../../client/alerts.ts'
import { connect } from '../environment/connect.ts'
import { count, time } from '../terminal/format.ts'
import { parseCount } from '../terminal/options.ts'
import { print, printable } from '../terminal/output.ts'
import { table } from '../terminal/table.ts'

interface ListOptions {
  all?: boolean
  organization?: string
  limit: number
  cursor?: string
}

function describeAlert(alert: Alert): string {
  const state = alert.resolvedAt ? `resolved ${time(alert.resolvedAt)}` : 'open'
  const owner = alert.organizationId ? `organization ${alert.organizationId}` : 'the fleet'
  const lines = [alert.summary, ...(alert.diagnosis ?? []).map((finding) => finding.sentence)]
  const heading = `${time(alert.openedAt)} UTC  ${alert.kind} (${alert.severity}, ${state}) for ${owner}`
  return [heading, ...lines].map(printable).join('\n  ')
}

function describeAlerts({ items, nextCursor }: Page<Alert>): string {
  const more = nextCursor ? [`For older alerts, add --cursor ${nextCursor}`] : []
  return items.length === 0 ? 'No alerts.' : [...items.map(describeAlert), ...more].join('\n\n')
}

function describeWebhooks({ items }: Page<WebhookState>): string {
  return table(items, [
    ['id', (webhook) => webhook.id],
    // The path of a Slack URL is its password.
    ['host', (webhook) => new URL(webhook.url).host],
    ['format', (webhook) => webhook.format],
    ['organization', (webhook) => webhook.organizationId ?? 'all'],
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

export function register(program: Command): void {
  program
    .command('alerts')
    .description('list the open alerts, each with its diagnosis')
    .option('--all', 'resolved ones too')
    .option('--organization <id>', 'one organization only')
    .option('--limit <count>', 'alerts on a page, up to 1000', parseCount, 50)
    .option('--cursor <cursor>', 'go on from an earlier page')
    .action(async ({ all, organization, limit, cursor }: ListOptions, command: Command) => {
      const query = {
        state: all ? undefined : ('open' as const),
        organizationId: organization,
        limit,
        cursor,
      }
      print(command, await connect(command).ops.alerts.list(query), describeAlerts)
    })
  registerWebhooks(program.command('webhooks').description('choose where alerts are sent'))
}

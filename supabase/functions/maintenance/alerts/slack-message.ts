import type { WebhookMessage } from '../../_shared/contract/alerts.ts'
import { diagnosisSentences } from '../../_shared/diagnosis/alert-sentences.ts'

/** Slack refuses a section with more than 3,000 characters. */
const MAX_TEXT_LENGTH = 3000
const MAX_LISTED = 10

interface SlackMessage {
  text: string
  mrkdwn: false
  blocks: object[]
}

/** An alert in the shape of Slack's incoming webhooks. Scraped text cannot format, link or mention anyone. */
export function slackMessage({ type, data: alert, group }: WebhookMessage): SlackMessage {
  const isOpening = type === 'alert.opened'
  const title = `${isOpening ? alert.severity.toUpperCase() : 'RESOLVED'}: ${alert.kind}${group ? ` (${group.count})` : ''}`
  const summary = isOpening ? alert.summary : `No longer true: ${alert.summary}`
  const findings = isOpening ? diagnosisSentences(alert) : []
  const others = (group?.alerts ?? []).slice(1, MAX_LISTED).map((other) => `• ${other.summary}`)
  const unlisted = (group?.count ?? 0) - MAX_LISTED
  if (unlisted > 0) others.push(`…and ${unlisted} more. Run: reviewops alerts`)
  const sections = [summary, ...findings, ...(others.length > 0 ? [others.join('\n')] : [])]
  const owner = alert.organizationId ? `Organization ${alert.organizationId}` : 'The whole fleet'
  const isShared = group?.alerts.some((other) => other.organizationId !== alert.organizationId)
  const hint = isOpening && !group ? [`To mute it: reviewops alerts mute ${alert.id} --until 4h`] : []
  return {
    text: escaped(`${title}. ${summary}`),
    mrkdwn: false,
    blocks: [
      { type: 'header', text: plain(title) },
      ...sections.map((text) => ({ type: 'section', text: plain(text) })),
      { type: 'context', elements: [isShared ? 'Several organizations' : owner, ...hint].map(plain) },
    ],
  }
}

function plain(text: string): object {
  return { type: 'plain_text', text: escaped(text), emoji: false }
}

function escaped(text: string): string {
  const safe = text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;')
  return safe.slice(0, MAX_TEXT_LENGTH).toWellFormed()
}

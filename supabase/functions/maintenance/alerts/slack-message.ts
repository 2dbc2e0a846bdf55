import type { AlertEvent } from '../../_shared/contract/alerts.ts'

/** Slack refuses a section with more than 3,000 characters. */
const MAX_TEXT_LENGTH = 3000

interface SlackMessage {
  text: string
  mrkdwn: false
  blocks: object[]
}

/** An alert in the shape of Slack's incoming webhooks. Scraped text cannot format, link or mention anyone. */
export function slackMessage({ type, data: alert }: AlertEvent): SlackMessage {
  const isOpening = type === 'alert.opened'
  const title = `${isOpening ? alert.severity.toUpperCase() : 'RESOLVED'}: ${alert.kind}`
  const summary = isOpening ? alert.summary : `No longer true: ${alert.summary}`
  const findings = isOpening ? (alert.diagnosis ?? []).map((finding) => finding.sentence) : []
  const scope = alert.organizationId ? `Organization ${alert.organizationId}` : 'The whole fleet'
  return {
    text: escaped(`${title}. ${summary}`),
    mrkdwn: false,
    blocks: [
      { type: 'header', text: plain(title) },
      ...[summary, ...findings].map((text) => ({ type: 'section', text: plain(text) })),
      { type: 'context', elements: [plain(scope)] },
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

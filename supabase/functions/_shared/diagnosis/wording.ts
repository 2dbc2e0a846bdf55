import type { Condition, Dimension } from './cells.ts'
import type { IncidentFigures } from './incident.ts'
import { formatPercent } from './percent.ts'

/** How a value reads at the head of a label, and after it. */
const PHRASES: Record<Dimension, [head: string, tail: string]> = {
  accountId: ['Account %', 'for account %'],
  operationType: ['%', 'during %'],
  proxyUsed: ['Proxy %', 'through proxy %'],
  platform: ['Platform %', 'on %'],
  authTypeDetected: ['Auth type %', 'with auth type %'],
  userAgent: ['User agent "%"', 'with user agent "%"'],
}

const READING_ORDER = Object.keys(PHRASES)

/** Names a value or a pair. An account goes by its entry in `accountNames`, if it has one. */
export function labelOf(conditions: Condition[], accountNames: Map<string, string>): string {
  return conditions
    .toSorted((a, b) => READING_ORDER.indexOf(a.dimension) - READING_ORDER.indexOf(b.dimension))
    .map(({ dimension, value }, position) => {
      if (value === null) return position === 0 ? 'Traffic with no proxy' : 'with no proxy'
      const name = dimension === 'accountId' ? (accountNames.get(value) ?? value) : value
      return PHRASES[dimension][position === 0 ? 0 : 1].replace('%', () => name)
    })
    .join(' ')
}

export function sentenceOf(label: string, incident: IncidentFigures, lookalikes: string[]): string {
  const { total, failed, restFailureRate, shareOfFailures, usualError } = incident
  const counts = `${failed.toLocaleString('en-US')} of ${total.toLocaleString('en-US')} operations`
  const rates = `(${percent((100 * failed) / total)})${periodOf(incident)}, against ${percent(restFailureRate)} for the rest`
  const sentences = [
    `${label} failed ${counts} ${rates}, and accounts for ${percent(shareOfFailures)} of all failures.`,
  ]

  if (usualError.pattern)
    sentences.push(`The usual error is ${usualError.errorType}: "${usualError.pattern}".`)
  else if (usualError.errorType !== 'UNKNOWN') sentences.push(`The usual error is ${usualError.errorType}.`)
  for (const other of lookalikes) {
    sentences.push(`${other} covers the same operations, so it could be the cause instead.`)
  }
  return sentences.join(' ')
}

function periodOf({ beganAt, beganInRange, endedAt }: IncidentFigures): string {
  if (endedAt === null) return beganInRange ? ` since ${minute(beganAt)} UTC` : ''
  return `${beganInRange ? ` from ${minute(beganAt)}` : ''} until ${minute(endedAt)} UTC`
}

function minute(time: string): string {
  return new Date(time).toISOString().slice(0, 16).replace('T', ' ')
}

function percent(rate: number): string {
  return formatPercent(rate).replace('.0', '')
}

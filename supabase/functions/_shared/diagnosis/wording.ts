import type { ChangeFigures } from './change.ts'
import type { Condition, DIMENSIONS, Signal } from './conditions.ts'
import type { IncidentFigures } from './incident.ts'
import type { Blame } from './lookalikes.ts'
import { formatPercent } from './percent.ts'

/** How a value reads at the head of a label, and after it. */
const PHRASES: Record<(typeof DIMENSIONS)[number] | 'tag', [head: string, tail: string]> = {
  resourceId: ['Resource %', 'for resource %'],
  accountId: ['Account %', 'for account %'],
  operationType: ['%', 'during %'],
  proxyUsed: ['Proxy %', 'through proxy %'],
  proxyGroup: ['Proxy group %', 'through proxy group %'],
  platform: ['Platform %', 'on %'],
  authTypeDetected: ['Auth type %', 'with auth type %'],
  userAgent: ['User agent "%"', 'with user agent "%"'],
  tag: ['Traffic tagged %', 'tagged %'],
}

const READING_ORDER = Object.keys(PHRASES)
const EVERYTHING = 'All traffic'

export interface Naming {
  label: string
  lookalikes: string[]
}

/** An account goes by its entry in `accountNames`, if it has one. */
export function namingOf({ conditions, lookalikes }: Blame, accountNames: Map<string, string>): Naming {
  return {
    label: labelOf(conditions, accountNames) || EVERYTHING,
    lookalikes: lookalikes.map((each) => labelOf([each], accountNames)),
  }
}

function labelOf(conditions: Condition[], accountNames: Map<string, string>): string {
  const kindOf = ({ dimension }: Condition) => dimension.split('.')[0] as keyof typeof PHRASES
  return conditions
    .toSorted((a, b) => READING_ORDER.indexOf(kindOf(a)) - READING_ORDER.indexOf(kindOf(b)))
    .map((condition, position) => {
      const { dimension, value } = condition
      if (value === null) return position === 0 ? 'Traffic with no proxy' : 'with no proxy'
      let name = dimension === 'accountId' ? (accountNames.get(value) ?? value) : value
      if (kindOf(condition) === 'tag') name = `${dimension.slice('tag.'.length)}=${value}`
      return PHRASES[kindOf(condition)][position === 0 ? 0 : 1].replace('%', () => name)
    })
    .join(' ')
}

export function failureSentence(naming: Naming, incident: IncidentFigures): string {
  const { total, failed, restFailureRate, usualFailureRate, shareOfFailures, usualError, endedAt } = incident
  const counts = `${count(failed)} of ${count(total)} operations (${percent((100 * failed) / total)})`
  const against =
    usualFailureRate === null
      ? `${percent(restFailureRate)} for the rest`
      : `a usual ${percent(usualFailureRate)}`
  const sentences = []
  if (naming.label === EVERYTHING && endedAt === null && failed >= total * 0.9) {
    const since = `since ${usualFailureRate === null ? 'at least ' : ''}${minute(incident.beganAt)} UTC`
    sentences.push(`${failed === total ? 'Everything' : 'Nearly everything'} fails: ${counts} ${since}.`)
  } else {
    const share = `accounts for ${percent(shareOfFailures)} of all failures`
    sentences.push(`${naming.label} failed ${counts}${periodOf(incident)}, against ${against}, and ${share}.`)
  }

  if (usualError.pattern)
    sentences.push(`The usual error is ${usualError.errorType}: "${usualError.pattern}".`)
  else if (usualError.errorType !== 'UNKNOWN') sentences.push(`The usual error is ${usualError.errorType}.`)
  return [...sentences, ...caveats(naming)].join(' ')
}

export function changeSentence(
  signal: Exclude<Signal, 'failures'>,
  naming: Naming,
  figures: ChangeFigures,
): string {
  const { total, observed, beganAt } = figures
  const usual = figures.usual ?? 0
  const since = `since ${minute(beganAt)} UTC`
  const told = {
    latency: `has been slower ${since}: its ${count(total)} successes typically took ${count(observed)} ms, against a usual ${count(usual)} ms`,
    volume: `has ${total === 0 ? 'stopped' : 'nearly stopped'}: ${count(total)} operations ${since}, where about ${count(usual)} were due`,
    yield: `has brought less back ${since}: ${percent(observed)} of its ${count(total)} successes were empty, short or lacked fields, against a usual ${percent(usual)}`,
  }
  return [`${naming.label} ${told[signal]}.`, ...caveats(naming)].join(' ')
}

function caveats({ lookalikes }: Naming): string[] {
  return lookalikes.map((other) => `${other} covers the same operations, so it could be the cause instead.`)
}

function periodOf({ beganAt, usualFailureRate, endedAt }: IncidentFigures): string {
  const hasOnset = usualFailureRate !== null
  if (endedAt === null) return hasOnset ? ` since ${minute(beganAt)} UTC` : ''
  return `${hasOnset ? ` from ${minute(beganAt)}` : ''} until ${minute(endedAt)} UTC`
}

function minute(time: string): string {
  return new Date(time).toISOString().slice(0, 16).replace('T', ' ')
}

function count(value: number): string {
  return value.toLocaleString('en-US')
}

function percent(rate: number): string {
  return formatPercent(rate).replace('.0', '')
}

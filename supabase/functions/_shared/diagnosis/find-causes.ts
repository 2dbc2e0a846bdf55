import { type Cause, isPartOf } from './cause.ts'
import { cellsDuring, cellsWithAll, type Table } from './cells.ts'
import type { Signal } from './conditions.ts'
import { timesOdds } from './evidence.ts'
import { type Episode, findChanges } from './find-changes.ts'
import { findSilence } from './find-silence.ts'
import { findStanding } from './find-standing.ts'
import { copyOf, type Reading } from './reading.ts'
import { readSignals } from './signals.ts'
import { sumOf, timelineOf } from './timeline.ts'

export interface Causes {
  /** What is new and still going on, in any signal. The first is the headline. */
  news: Cause[]
  /** What explains the failures: new and going on, then new and over, then long-standing. */
  failures: Cause[]
}

/** What an entry that is lost, empty, missing or slow counts for, when changes compete for the headline. */
const GRAVITY: Record<Signal, number> = { failures: 1, yield: 1, volume: 0.5, latency: 0.3 }

const MAX_FINDINGS = 12

// In nats: a score from which on only the harm ranks a change, and the evidence that makes a burst plain.
const CONVINCING = 15
const PLAIN = 15

// Everything fails when this share of the range does, and there are this many failures.
const TOTAL_FAILURE_RATE = 0.9
const MIN_TOTAL_FAILURES = 5

/** The whole search. It is a pure function of the cells, so the same question gets the same answer. */
export function findCauses(table: Table): Causes {
  if (table.slice.length === 0) return { news: [], failures: [] }
  const [failures, ...others] = readSignals(table) as [Reading, ...Reading[]]
  const episodes = findChanges(table, copyOf(failures))
  const changes = newsAmong(episodes)
  const collapse = totalFailure(table, failures)

  const ongoing = [
    ...changes,
    ...others.flatMap((reading) => newsAmong(findChanges(table, reading))),
    findSilence(table),
  ].filter((cause) => cause?.isOngoing) as Cause[]
  // A scraper that has finished looks the same as one that has died, so what it last said comes first.
  const weightOf = ({ signal, values, harm, score = CONVINCING }: Cause & { score?: number }): number =>
    signal === 'volume' && values.length === 0 ? 0 : harm * GRAVITY[signal] * Math.min(1, score / CONVINCING)
  const news = ongoing.sort((a, b) => weightOf(b) - weightOf(a))
  const isToldAlready = news.some(({ signal, values }) => signal === 'failures' && values.length === 0)
  if (collapse && !isToldAlready) news.unshift(collapse)

  // What flares up again and again is no news, but while it does, it is what explains the failures.
  const flaring = episodes
    .filter(({ isNew, isOngoing, evidence }) => !isNew && isOngoing && evidence > PLAIN)
    .sort((a, b) => Number(b.isInRange) - Number(a.isInRange))
    .slice(0, 1)
  const told = [...changes, ...flaring]

  // A burst is not held against its traffic for the whole range.
  for (const { values, period, isNew, isOngoing, evidence } of episodes) {
    if (!isNew && (isOngoing || evidence < PLAIN)) continue
    for (const cell of cellsDuring(table, cellsWithAll(table, values), period)) {
      failures.total[cell] = failures.bad[cell] = 0
    }
  }
  const standing = findStanding(table, failures).filter(
    ({ values }) => !told.some((change) => change.isOngoing && isSame(change.values, values)),
  )
  const ended = changes.filter((change) => !change.isOngoing)
  // What was there from the start is no news, and beside a flare-up nor are the likes of it that have passed.
  for (const change of ended)
    change.isNew = change.period.first > 0 && !flaring.some(({ evidence }) => evidence * 4 >= change.evidence)
  const passing = [...flaring, ...ended].sort((a, b) => Number(b.isNew) - Number(a.isNew))
  const current = news.filter((cause) => cause.signal === 'failures')
  return { news, failures: [...current, ...passing, ...standing].slice(0, MAX_FINDINGS) }
}

/** The episodes worth telling. The ragged edge of one, or its earlier and milder stage, is not another. */
function newsAmong(episodes: Episode[]): Episode[] {
  const news: Episode[] = []
  for (const episode of episodes.filter(({ isNew }) => isNew)) {
    const { first, last } = episode.period
    const same = news.find(
      ({ values, period }) =>
        isPartOf(episode.values, values) &&
        first <= period.last + 2 &&
        period.first <= last + 2 &&
        (values.length > 0 || episode.values.length === 0),
    )
    if (!same) news.push(episode)
    else if (isSame(same.values, episode.values)) {
      same.period = { first: Math.min(first, same.period.first), last: Math.max(last, same.period.last) }
      same.isOngoing ||= episode.isOngoing
      same.harm += episode.harm
    }
  }
  return news
}

/** Traffic that has only ever failed has no better usual to be judged against, and still needs telling. */
function totalFailure(table: Table, reading: Reading): Cause | undefined {
  const { total, failed } = table.counted
  if (failed < MIN_TOTAL_FAILURES || failed < total * TOTAL_FAILURE_RATE) return undefined
  const timeline = timelineOf(table, reading, table.everyCell)
  const newest = sumOf(timeline.slice(-3))
  if (timesOdds(newest.bad / newest.total, reading.oddsFactor) < 0.5) return undefined
  const rate = failed / total
  return {
    signal: 'failures',
    values: [],
    period: null,
    isNew: false,
    isOngoing: true,
    rate,
    usualRate: rate,
    harm: failed,
  }
}

function isSame(a: Cause['values'], b: Cause['values']): boolean {
  return a.length === b.length && isPartOf(a, b)
}

import type { Random } from '../why/random.ts'
import { DAY, HOUR, MINUTE, type Pattern, type Schedule } from './schedules.ts'

interface Crontab {
  /** Minutes of the local day. */
  minutes: number[]
  /** Sunday is 0. */
  days: number[]
}

const EVERY_DAY = [0, 1, 2, 3, 4, 5, 6]
const WEEKDAYS = [1, 2, 3, 4, 5]

const ZONES = [
  'America/Los_Angeles',
  'America/New_York',
  'Europe/London',
  'Europe/Berlin',
  'Asia/Kolkata',
  'Asia/Seoul',
  'Australia/Sydney',
]

function offsetMs(timeZone: string, time: number): number {
  const local = Date.parse(`${new Date(time).toLocaleString('sv', { timeZone })}Z`)
  return Math.round((local - time) / MINUTE) * MINUTE
}

function every(step: number, fromHour = 0, toHour = 24): number[] {
  return Array.from(
    { length: Math.ceil(((toHour - fromHour) * 60) / step) },
    (_, n) => fromHour * 60 + n * step,
  )
}

const at = (...hours: number[]): number[] => hours.map((hour) => hour * 60)

const CRONTABS: Record<Pattern, Record<string, Crontab>> = {
  continuous: {
    'every 2 minutes': { minutes: every(2), days: EVERY_DAY },
    'every 5 minutes': { minutes: every(5), days: EVERY_DAY },
    'every 5 minutes, slower at night': {
      minutes: [...every(30, 0, 7), ...every(5, 7, 24)],
      days: EVERY_DAY,
    },
  },
  hourly: {
    'every 20 minutes': { minutes: every(20), days: EVERY_DAY },
    'each hour': { minutes: every(60), days: EVERY_DAY },
    'each hour but at night': { minutes: every(60, 5, 24), days: EVERY_DAY },
    'every 4 hours': { minutes: every(240), days: EVERY_DAY },
  },
  nightly: {
    'each night': { minutes: at(2), days: EVERY_DAY },
    'each evening': { minutes: at(23), days: EVERY_DAY },
    'on weekday nights': { minutes: at(3), days: WEEKDAYS },
    'three times a day': { minutes: at(7, 12, 20), days: EVERY_DAY },
    'morning and afternoon': { minutes: at(8, 16), days: EVERY_DAY },
  },
  weekly: {
    'on Mondays': { minutes: at(6), days: [1] },
    'on Saturdays': { minutes: at(22), days: [6] },
    'on Mondays and Thursdays': { minutes: at(4), days: [1, 4] },
    'on three weekdays': { minutes: at(9), days: [1, 3, 5] },
  },
  'office hours': {
    'hourly at work': { minutes: every(60, 9, 18), days: WEEKDAYS },
    'at work, with a lunch break': { minutes: [...every(10, 8, 12), ...every(10, 13.5, 18)], days: WEEKDAYS },
    'six days a week': { minutes: every(30, 10, 20), days: [...WEEKDAYS, 6] },
    'every 2 hours at work': { minutes: every(120, 9, 18), days: WEEKDAYS },
    'on weekday mornings': { minutes: every(15, 8, 12), days: WEEKDAYS },
  },
}

/** A crontab on a real time zone's clock. Runs start late, as in a CI queue, and frequent ones may be dropped. */
export function drawCrontab(
  pattern: Pattern,
  random: Random,
  from: number,
  to: number,
): Schedule & { crontab: string } {
  const [crontab, { minutes, days }] = random.pick(Object.entries(CRONTABS[pattern]))
  const periodMs = Math.min(
    ...minutes.slice(1).map((minute, n) => (minute - (minutes[n] as number)) * MINUTE),
    (7 * DAY) / days.length,
  )
  const [zone, phaseMs] = [random.pick(ZONES), Math.floor(random.between(0, 60)) * MINUTE]
  // What runs hourly or faster through the night does not notice a change of the clocks.
  const isRoundTheClock = periodMs <= HOUR && minutes[0] === 0
  const meanDelayMs = Math.min(random.pick([0.002, 0.02, 0.05]) * periodMs, 15 * MINUTE)
  const dropRate = periodMs <= HOUR ? random.pick([0, 0, 0.01]) : 0

  const starts: number[] = []
  let wasDropped = false
  for (let day = Math.floor(from / DAY) * DAY - DAY; day < to; day += DAY) {
    if (!days.includes(new Date(day).getUTCDay())) continue
    const midnight = day + phaseMs - offsetMs(zone, isRoundTheClock ? from : day + 12 * HOUR)
    for (const minute of minutes) {
      wasDropped = !wasDropped && random.next() < dropRate
      const delayMs = -Math.log(1 - random.next()) * meanDelayMs
      if (!wasDropped) starts.push(Math.round(midnight + minute * MINUTE + delayMs))
    }
  }
  return { crontab, periodMs, starts: starts.filter((start) => start >= from).sort((a, b) => a - b) }
}

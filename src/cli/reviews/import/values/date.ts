import { Temporal } from 'temporal-polyfill'
import { FileProblem, quoted, ValueProblem } from '../problems.ts'
import { type ApproximateDate, parseApproximateDate } from './approximate-date.ts'
import { type DateOrder, type DayReadings, findDay, inAnyOrder, readDay } from './calendar-day.ts'
import { plainValue } from './cell.ts'

/** A date as the file has it, before the order of its numbers and its time zone are settled. */
export interface WrittenDate {
  days: DayReadings
  time: string
  offset?: string
  inSentence?: boolean
}

export interface DateConventions {
  order: DateOrder
  timeZone: string
  countsFrom1904?: boolean
}

/** Only abbreviations that mean one thing: CST and IST each stand for three zones. */
const ZONES: Record<string, string> = {
  z: '+00:00',
  utc: '+00:00',
  gmt: '+00:00',
  kst: '+09:00',
  jst: '+09:00',
  cet: '+01:00',
  cest: '+02:00',
  est: '-05:00',
  edt: '-04:00',
  pst: '-08:00',
  pdt: '-07:00',
}
const CLOCK = new RegExp(
  [
    String.raw`(?<before>오전|오후|午前|午後|上午|下午)?\s*(?<!\d)(?<hour>\d\d?)(?::|[時시时]\s*)(?<minute>\d\d?)[分분]?`,
    String.raw`(?::?\s*(?<second>\d\d?)(?!\d)[秒초]?(?:[.,](?<fraction>\d+))?)?\s*(?<after>[ap]\.?m\b\.?|uhr)?`,
    String.raw`\s*(?<zone>(?:${Object.keys(ZONES).join('|')})\b)?\s*(?:(?<sign>[+-])(?<hours>\d\d?):?(?<minutes>\d\d)?)?`,
    String.raw`(?:\s*(?:${Object.keys(ZONES).join('|')})\b)?`,
  ].join(''),
)
const DAY_MS = 86_400_000

export function parseDate(cell: string, countsFrom1904 = false): WrittenDate | undefined {
  const text = plainValue(cell)?.toLowerCase()
  if (text === undefined) return undefined
  const date = text.length < 100 ? (parseNumeric(text, countsFrom1904) ?? parseSpelled(text)) : undefined
  if (date && Object.keys(date.days).length > 0) return date
  const days = text.length < 200 && /\p{L}/u.test(text) ? findDay(text) : {}
  if (Object.keys(days).length > 0) return { days, time: '00:00:00', inSentence: true }
  throw new ValueProblem(`${quoted(cell)} is not a date`)
}

/** A file has few different ones, and each costs a parse. */
const approximateDates = new Map<string, ApproximateDate | undefined>()

function approximateDate(cell: string): ApproximateDate | undefined {
  if (cell.length > 100 || /^(\d{4}-\d\d-\d|\d*$)/.test(cell)) return undefined
  if (!approximateDates.has(cell)) {
    if (approximateDates.size > 10_000) approximateDates.clear()
    approximateDates.set(cell, parseApproximateDate(plainValue(cell)?.toLowerCase() ?? ''))
  }
  return approximateDates.get(cell)
}

export function isApproximateDate(cell: string): boolean {
  return approximateDate(cell) !== undefined
}

/** The moment that "3 days ago" or "March 2025" roughly means. Undefined for any other cell. */
export function readApproximateDate(cell: string, fetchedAt: string): string | undefined {
  return approximateDate(cell)?.(fetchedAt)
}

/** A spreadsheet's count of days, or Unix time in seconds, milliseconds or microseconds. */
function parseNumeric(text: string, countsFrom1904: boolean): WrittenDate | undefined {
  if (!/^\d+([.,]\d+)?(e\+?\d+)?$/.test(text)) return undefined
  const number = Number(text.replace(',', '.'))
  const atTime = (milliseconds: number, offset?: string): WrittenDate => {
    const [day, time = ''] = new Date(milliseconds).toISOString().slice(0, -1).split('T')
    return { days: inAnyOrder(day), time: time.replace('.000', ''), offset }
  }
  if (number >= 30_000 && number < 80_000) {
    const days = number - (countsFrom1904 ? 24_107 : 25_569)
    return atTime(Math.round((days * DAY_MS) / 1000) * 1000)
  }
  // With an exponent and few digits, it was rounded by a spreadsheet, to the nearest few hours or months.
  if (/^[\d.,]{1,9}e/.test(text)) return undefined
  const perSecond = [1, 1e3, 1e6].find((unit) => number >= 6e8 * unit && number < 4e9 * unit)
  return perSecond ? atTime(Math.round((number / perSecond) * 1000), '+00:00') : undefined
}

function parseSpelled(value: string): WrittenDate | undefined {
  const text = value
    .replace(/^(\d{8})t?(\d\d)(\d\d)(\d\d)(?!\d)/, '$1 $2:$3:$4')
    .replace(/(?<= \d\d?)(?= ?[ap]m\b)/, ':00')
  const clock = CLOCK.exec(text)
  if (!clock?.groups) return { days: readDay(text), time: '00:00:00' }

  const {
    before,
    after,
    minute = '',
    second = '',
    fraction,
    zone,
    sign,
    hours = '',
    minutes = '00',
  } = clock.groups
  const half = after === 'uhr' ? undefined : (before ?? after)
  let hour = Number(clock.groups.hour)
  if (half && hour <= 12) hour = (hour % 12) + (/^p|오후|午後|下午/.test(half) ? 12 : 0)
  if (hour > 23 || Number(minute) > 59 || Number(second) > 59 || Number(hours) > 14) return undefined

  const time = [String(hour), minute, second].map((part) => part.padStart(2, '0')).join(':')
  return {
    days: readDay(text.replace(clock[0], ' ')),
    time: fraction ? `${time}.${fraction.slice(0, 6)}` : time,
    offset: sign ? `${sign}${hours.padStart(2, '0')}:${minutes}` : ZONES[zone ?? ''],
  }
}

/** A time of day in a column of its own: a clock's reading, or a spreadsheet's fraction of a day. */
function parseTimeOfDay(cell: string): Omit<WrittenDate, 'days'> | undefined {
  const text = plainValue(cell)?.toLowerCase() ?? ''
  const onSomeDay = /^0?[.,]\d+$|^\d\.\d+e-\d+$/.test(text)
    ? parseNumeric(String(40_000 + Number(text.replace(',', '.'))), false)
    : parseSpelled(`2000-01-01 ${text}`)
  return onSomeDay?.days.ymd ? { time: onSomeDay.time, offset: onSomeDay.offset } : undefined
}

/** The moment that a cell means, in ISO 8601 with an offset. `timeCell` completes a day that has no time. */
export function readDate(cell: string, conventions: DateConventions, timeCell?: string): string | undefined {
  const date = parseDate(cell, conventions.countsFrom1904)
  if (!date) return undefined
  if (timeCell && date.time === '00:00:00' && !date.offset) Object.assign(date, parseTimeOfDay(timeCell))
  const day = date.days[conventions.order]
  if (!day) throw new ValueProblem(`${quoted(cell)} is not a date in the order ${conventions.order}`)

  const wallTime = `${day}T${date.time}`
  if (date.offset === '+00:00' || (!date.offset && conventions.timeZone === 'UTC')) return `${wallTime}Z`
  if (date.offset) return wallTime + date.offset
  return Temporal.PlainDateTime.from(wallTime)
    .toZonedDateTime(conventions.timeZone)
    .toString({ timeZoneName: 'never' })
}

export function checkTimeZone(timeZone: string): void {
  try {
    Temporal.Now.zonedDateTimeISO(timeZone)
  } catch {
    throw new FileProblem(
      `--timezone ${quoted(timeZone)} is not known. Give a name such as Asia/Seoul, or +09:00.`,
    )
  }
}

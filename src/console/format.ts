import { formatPercent } from '../../supabase/functions/_shared/diagnosis/percent.ts'

const NONE = '–'
const ACRONYMS = /\b(2fa|api|captcha|dns|http|ip|tls|url)\b/gi

export function count(value: number): string {
  return value.toLocaleString('en-US')
}

export function countOf(value: number, noun: string): string {
  return `${count(value)} ${noun}${value === 1 ? '' : 's'}`
}

/** A mean, such as items per run. */
export function mean(value: number | null): string {
  return value === null
    ? NONE
    : value.toLocaleString('en-US', { minimumFractionDigits: 1, maximumFractionDigits: 1 })
}

export function compact(value: number): string {
  return value.toLocaleString('en-US', { notation: 'compact' })
}

export function percent(value: number | null): string {
  if (value === null) return NONE
  return value === 0 || value === 100 ? `${value}%` : formatPercent(value)
}

export function duration(ms: number | null): string {
  if (ms === null) return NONE
  return ms < 999.5 ? `${Math.round(ms)} ms` : `${Number((ms / 1000).toPrecision(3))} s`
}

/** GET_REVIEWS as "Get reviews". */
export function label(code: string): string {
  const words = code.replaceAll('_', ' ').toLowerCase()
  return (words.charAt(0).toUpperCase() + words.slice(1)).replace(ACRONYMS, (word) => word.toUpperCase())
}

type Moment = string | number

export function day(moment: Moment, timeZone?: string): string {
  const date = new Date(moment)
  const year = date.getFullYear() === new Date().getFullYear() ? undefined : 'numeric'
  return date.toLocaleDateString('en-US', { year, month: 'short', day: 'numeric', timeZone })
}

export function clock(moment: Moment, timeStyle: 'short' | 'medium' = 'short'): string {
  return new Date(moment).toLocaleTimeString('en-GB', { timeStyle })
}

export function dayAndClock(moment: Moment, timeStyle?: 'short' | 'medium'): string {
  return `${day(moment)}, ${clock(moment, timeStyle)}`
}

export function between(from: Moment, to: Moment): string {
  return `${dayAndClock(from)} to ${day(from) === day(to) ? clock(to) : dayAndClock(to)}`
}

export function ago(moment: Moment, now: number = Date.now()): string {
  const minutes = Math.floor((now - new Date(moment).getTime()) / 60_000)
  if (minutes < -1 || minutes >= 30 * 24 * 60) return day(moment)
  if (minutes < 1) return 'just now'
  if (minutes < 60) return `${minutes} min ago`
  if (minutes < 24 * 60) return `${Math.floor(minutes / 60)} h ago`
  return `${countOf(Math.floor(minutes / (24 * 60)), 'day')} ago`
}

/** How long a pause or a mute lasts. */
export function until(time: string): string {
  return time.startsWith('9999') ? 'for good' : `until ${dayAndClock(time)}`
}

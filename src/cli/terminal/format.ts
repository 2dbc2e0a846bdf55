import { formatPercent } from '../../../supabase/functions/_shared/diagnosis/percent.ts'

export function count(value: number): string {
  return value.toLocaleString('en-US')
}

export function percent(value: number | null): string {
  return value === null ? '-' : formatPercent(value)
}

export function duration(ms: number | null): string {
  return ms === null ? '-' : `${count(Math.round(ms))} ms`
}

/** A time from the API, in UTC, to the second. */
export function time(iso: string | null): string {
  return iso === null ? '-' : new Date(iso).toISOString().slice(0, 19).replace('T', ' ')
}

/** How long a pause or a mute lasts. */
export function until(iso: string): string {
  return iso.startsWith('9999') ? 'for good' : `until ${time(iso)} UTC`
}

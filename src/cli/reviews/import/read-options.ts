import type { DateOrder } from './values/calendar-day.ts'

/** The flags of `reviewops reviews import` that say how to read the file. */
export interface ReadOptions {
  shop?: string
  map?: string[]
  sheet?: string
  encoding?: string
  dateOrder?: DateOrder
  timezone?: string
  ratingScale?: number
  date?: string
  fetchedAt?: string
  /** No flag: what is already stored has shown it. */
  idsNumberRows?: boolean
}

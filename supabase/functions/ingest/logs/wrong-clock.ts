import { CLOCK_TOLERANCE_MS, WRONG_CLOCK } from '../../_shared/contract/clock.ts'

/** The error for a sender that has said what time it is, and is wrong. */
export function wrongClock(claimed = ''): { code: string; message: string } | undefined {
  const offsetMs = /^-?\d+$/.test(claimed) ? Date.now() - Number(claimed) : 0
  if (Math.abs(offsetMs) <= CLOCK_TOLERANCE_MS) return undefined
  const off = `${Math.round(Math.abs(offsetMs) / 1000)} s ${offsetMs > 0 ? 'behind' : 'ahead'}`
  const message = `The sender's clock is ${off}, so nothing was stored. Date the entries by serverTime and send them again.`
  return { code: WRONG_CLOCK, message }
}

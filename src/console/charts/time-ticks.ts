const MINUTE = 60_000
const DAY = 1440 * MINUTE
const GAPS = [10, 30, 60, 120, 240, 360, 720, 1440, 2880, 10_080].map((minutes) => minutes * MINUTE)
const MOST_TICKS = 8

function offsetAt(time: number): number {
  return new Date(time).getTimezoneOffset() * MINUTE
}

/** A few round times on the reader's clock. */
export function timeTicks(from: number, to: number): number[] {
  const least = (to - from) / MOST_TICKS
  const gap = GAPS.find((candidate) => candidate >= least) ?? Math.ceil(least / DAY) * DAY
  const ticks: number[] = []
  for (let local = Math.ceil((from - offsetAt(from)) / gap) * gap; local + offsetAt(to) <= to; local += gap) {
    ticks.push(local + offsetAt(local + offsetAt(local)))
  }
  return [...new Set(ticks)]
}

export function isMidnight(time: number): boolean {
  return (time - offsetAt(time)) % DAY === 0
}

import { MINUTE } from './schedules.ts'
import type { Entry } from './scrapers.ts'

/** The fixed thresholds of 0.1.0, at their defaults. Each looks at five minutes that hold ten operations or more. */
const RULES = [
  {
    forMinutes: 10,
    isBreached: (window: Entry[]) => 10 * window.filter((entry) => entry.isFailure).length > window.length,
  },
  {
    forMinutes: 5,
    isBreached: (window: Entry[]) =>
      100 * window.filter((entry) => entry.durationMs > 5000).length > window.length,
  },
]

/** When LowSuccessRate and HighLatency would have opened for an organization with these entries, evaluated each minute. */
export function rateOpenings(entries: Entry[]): number[] {
  const minutes = Map.groupBy(entries, (entry) => Math.ceil(entry.at / MINUTE))
  const ends = [
    ...new Set([...minutes.keys()].flatMap((minute) => [0, 1, 2, 3, 4].map((later) => minute + later))),
  ]
  return RULES.flatMap(({ forMinutes, isBreached }) => {
    const openings: number[] = []
    let [lastBreach, held, isOpen] = [0, 0, false]
    for (const end of ends) {
      const window = [0, 1, 2, 3, 4].flatMap((ago) => minutes.get(end - ago) ?? [])
      if (!isBreached(window)) continue
      if (end - lastBreach > 6) isOpen = false
      held = window.length < 10 ? 0 : end === lastBreach + 1 ? held + 1 : 1
      lastBreach = end
      if (held > forMinutes && !isOpen) openings.push(end * MINUTE)
      isOpen ||= held > forMinutes
    }
    return openings
  })
}

/** When IngestSilent would have opened, had these been the only entries of the project. */
export function silenceOpenings(entries: Entry[], until: number): number[] {
  return entries.map(({ at }) => at + 15 * MINUTE).filter((due, i) => due < (entries[i + 1]?.at ?? until))
}

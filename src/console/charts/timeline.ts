import type { TimelinePoint } from '../../client/reports.ts'

/** A step of a chart. Where nothing ran the rate and latencies are null, and the line breaks. */
export interface Step {
  startsAt: number
  endsAt: number
  succeeded: number
  failed: number
  successRate: number | null
  countedRuns: number
  itemCount: number
  itemsPerRun: number | null
  p50Ms: number | null
  p95Ms: number | null
}

const MOST_STEPS = 2000

/** Every step of a range. The API leaves out those with no operations. */
export function stepsOf(timeline: TimelinePoint[], range: { from: string; to: string }): Step[] {
  const [first] = timeline
  if (!first) return []
  const length = first.stepSeconds * 1000
  const points = new Map(timeline.map((point) => [Date.parse(point.startsAt), point]))
  const known = Date.parse(first.startsAt)
  const emptyBefore = Math.min(Math.ceil((known - Date.parse(range.from)) / length), MOST_STEPS / 2)
  const end = Math.min(Date.parse(range.to), known + MOST_STEPS * length)

  const steps: Step[] = []
  for (let startsAt = known - emptyBefore * length; startsAt < end; startsAt += length) {
    const point = points.get(startsAt)
    steps.push({
      startsAt,
      endsAt: startsAt + length,
      succeeded: point ? point.total - point.failed : 0,
      failed: point?.failed ?? 0,
      successRate: point?.successRate ?? null,
      countedRuns: point?.countedRuns ?? 0,
      itemCount: point?.itemCount ?? 0,
      itemsPerRun: point?.itemsPerRun ?? null,
      p50Ms: point?.p50Ms ?? null,
      p95Ms: point?.p95Ms ?? null,
    })
  }
  return steps
}

/** Joins neighbours until at most `most` are left. Counts add up; percentiles do not, and are dropped. */
export function coarsen(steps: Step[], most: number): Step[] {
  const size = Math.ceil(steps.length / most)
  const joined: Step[] = []
  steps.forEach((step, index) => {
    // Counted from the end: a short last group would swing the point that readers look at most.
    const place = (size - ((steps.length - index) % size)) % size
    const open = place === 0 ? undefined : joined.pop()
    const succeeded = step.succeeded + (open?.succeeded ?? 0)
    const failed = step.failed + (open?.failed ?? 0)
    const countedRuns = step.countedRuns + (open?.countedRuns ?? 0)
    const itemCount = step.itemCount + (open?.itemCount ?? 0)
    joined.push({
      // A short first group keeps the others' spacing, since the smallest gap sets the width of all bars.
      startsAt: step.startsAt - place * (step.endsAt - step.startsAt),
      endsAt: step.endsAt,
      succeeded,
      failed,
      successRate: succeeded + failed === 0 ? null : (100 * succeeded) / (succeeded + failed),
      countedRuns,
      itemCount,
      itemsPerRun: countedRuns === 0 ? null : itemCount / countedRuns,
      p50Ms: null,
      p95Ms: null,
    })
  })
  return joined
}

const LEAST_STEPS_FOR_A_BURST = 12

/** The height at which to cut the bars, if a step or two would otherwise flatten all the rest. */
export function burstCeiling(steps: Step[]): number | undefined {
  const totals = steps
    .map(({ succeeded, failed }) => succeeded + failed)
    .filter(Boolean)
    .sort((a, b) => b - a)
  if (totals.length < LEAST_STEPS_FOR_A_BURST) return undefined
  const [highest = 0, , third = 0] = totals
  return highest > 2 * third ? Math.ceil(1.25 * third) : undefined
}

import type { Stack } from '../stack/index.ts'

export interface BenchOptions {
  /** Scales the benchmark. Each has a default that ends within about a minute. */
  rows?: number
  /** How long a steady load lasts. */
  seconds?: number
  /** A file of labelled incidents, for the diagnosis. */
  cases?: string
  progress(line: string): void
  /** Starts an empty stack of this benchmark's own, which is removed afterwards. */
  stack(): Promise<Stack>
}

/** The figures, as JSON. */
export type BenchResult = object

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b)
  const middle = sorted.slice((sorted.length - 1) >> 1, (sorted.length >> 1) + 1)
  return middle.reduce((sum, value) => sum + value, 0) / middle.length
}

/** Three significant digits: as many as a timing can bear. */
export function figure(value: number): number {
  return Number(value.toPrecision(3))
}

export async function timeMs(work: () => Promise<unknown>): Promise<number> {
  const startedAt = performance.now()
  await work()
  return performance.now() - startedAt
}

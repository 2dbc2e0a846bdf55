/** To one decimal, and never rounded to all or nothing: one failure in a million is not 100%. */
export function formatPercent(value: number): string {
  const shown = value > 0 && value < 100 ? Math.min(Math.max(value, 0.1), 99.9) : value
  return `${shown.toFixed(1)}%`
}

/** A fraction as the API gives rates: 0 to 100, to two decimals. */
export function percentage(fraction: number): number {
  return Math.round(fraction * 10_000) / 100
}

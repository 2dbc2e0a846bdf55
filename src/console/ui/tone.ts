/** A meaning, which styles/tokens.css turns into colours. */
export type Tone = 'neutral' | 'accent' | 'good' | 'warn' | 'bad'

/** A success rate turns amber where the LowSuccessRate rule's default would fire. */
export function toneOfRate(successRate: number): Tone {
  if (successRate >= 90) return 'good'
  return successRate >= 75 ? 'warn' : 'bad'
}

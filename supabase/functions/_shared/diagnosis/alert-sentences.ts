import type { Alert } from '../contract/alerts.ts'

/** An alert's diagnosis in words: the headline, then the findings, with the long-standing ones marked. */
export function diagnosisSentences({ headline, diagnosis }: Pick<Alert, 'headline' | 'diagnosis'>): string[] {
  const findings = (diagnosis ?? [])
    .filter(({ sentence }) => sentence !== headline?.sentence)
    .map(({ sentence, isNew, usualFailureRate }) =>
      isNew === false && usualFailureRate === null ? `${sentence} This is long-standing.` : sentence,
    )
  return headline ? [headline.sentence, ...findings] : findings
}

import type { Alert } from '../contract/alerts.ts'
import { noveltyOf } from './novelty.ts'

/** An alert's diagnosis in words: the headline, then the findings, with the long-standing ones marked. */
export function diagnosisSentences({ headline, diagnosis }: Pick<Alert, 'headline' | 'diagnosis'>): string[] {
  const findings = (diagnosis ?? [])
    .filter(({ sentence }) => sentence !== headline?.sentence)
    .map((each) =>
      noveltyOf(each) === 'longStanding' ? `${each.sentence} This is long-standing.` : each.sentence,
    )
  return headline ? [headline.sentence, ...findings] : findings
}

import { type Novelty, noveltyOf } from '../../../supabase/functions/_shared/diagnosis/novelty.ts'
import type { Diagnosis } from '../../client/reports.ts'
import { count, time } from '../terminal/format.ts'
import { printable } from '../terminal/output.ts'

const LINE = /\S.{0,94}(?=\s|$)|\S+/g

function item(marker: string, text: string): string {
  return `${marker.padStart(4)} ${printable(text).match(LINE)?.join('\n     ')}`
}

function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? [`${title}\n${lines.join('\n')}`] : []
}

export function describeDiagnosis({
  range,
  total,
  failed,
  headline,
  alsoNew,
  items,
  outages,
}: Diagnosis): string {
  const period = `from ${time(range.from)} to ${time(range.to)} UTC`
  if (total === 0 && !headline) return `There are no operations ${period}.`
  const listed = [
    ...items.map((finding, index) => ({ ...finding, marker: `${index + 1}.` })),
    ...[...outages, ...alsoNew].map((other) => ({
      endedAt: null,
      usualFailureRate: null,
      ...other,
      isNew: true,
      marker: '-',
    })),
  ]
  const linesOf = (belongs: (each: (typeof listed)[number]) => boolean): string[] =>
    listed
      .filter((each) => belongs(each) && each.sentence !== headline?.sentence)
      .map((each) => item(each.marker, each.sentence))
  const goingOn = (novelty: Novelty): string[] =>
    linesOf((each) => each.endedAt === null && noveltyOf(each) === novelty)
  const marker = listed.find((each) => each.sentence === headline?.sentence)?.marker ?? '-'

  const paragraphs = [
    ...(headline
      ? section('New, and still going on:', [item(marker, headline.sentence)])
      : ['Nothing new is going on.']),
    `${count(failed)} of ${count(total)} operations failed ${period}.`,
    ...section('Also new:', goingOn('new')),
    ...section(
      'Over now:',
      linesOf((each) => each.endedAt !== null),
    ),
    ...section('Unsteady, but nothing new:', goingOn('unsteady')),
    ...section('Long-standing:', goingOn('longStanding')),
  ]
  if (failed > 0 && !headline && items.length === 0) {
    paragraphs.push(
      'No proxy, account, operation, platform, auth type, user agent, resource or tag stands out.',
    )
  }
  return paragraphs.join('\n\n')
}

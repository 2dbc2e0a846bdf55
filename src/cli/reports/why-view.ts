import type { Diagnosis } from '../../client/reports.ts'
import { count, time } from '../terminal/format.ts'
import { printable } from '../terminal/output.ts'

const LINE = /\S.{0,94}(?=\s|$)|\S+/g

function item(marker: string, text: string): string {
  return `${marker.padStart(4)} ${printable(text).match(LINE)?.join('\n     ')}`
}

export function describeDiagnosis({ range, total, failed, items, outages }: Diagnosis): string {
  const period = `from ${time(range.from)} to ${time(range.to)} UTC`
  if (total === 0) return `There are no operations ${period}.`
  const paragraphs = [
    `${count(failed)} of ${count(total)} operations failed ${period}.`,
    ...items.map((finding, index) => item(`${index + 1}.`, finding.sentence)),
    ...outages.map((outage) => item('-', outage.sentence)),
  ]
  if (failed > 0 && items.length === 0) {
    paragraphs.push('No proxy, account, operation, platform, auth type or user agent stands out.')
  }
  return paragraphs.join('\n\n')
}

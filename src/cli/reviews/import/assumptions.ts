import type { RecordSource } from './formats/records.ts'
import { quoted } from './problems.ts'
import type { ReadOptions } from './read-options.ts'
import type { Survey } from './survey.ts'
import type { Reading } from './to-review.ts'

/** Fields that a file may well lack, and so are only asked about where a column's name hints at them. */
const HINTS = [
  ['reply', /repl[yi]|respon|answer/i],
  ['author', /(author|user|reviewer|guest|customer|profile|nick).*(?<!id|url|count)$/i],
] as const

/** Each thing that was taken for granted about a file, with the flag that changes it. */
export function describeAssumptions(
  { encoding, headerless }: RecordSource,
  unread: string[],
  survey: Survey,
  { columns, dates, defaults, ratingScale }: Reading,
  options: ReadOptions,
): string[] {
  const notes: string[] = []
  const note = (assumption: string, remedy: string): void => {
    notes.push(`${assumption}. ${remedy}.`)
  }

  if (encoding?.evidence) {
    note(
      `Read as ${encoding.name}, which gives ${quoted(encoding.evidence)}`,
      'If that looks wrong, give --encoding',
    )
  }
  if (headerless) note('The file has no header', 'Its columns go by their positions')
  for (const field of ['text', 'rating'] as const) {
    if (columns[field] || unread.length === 0) continue
    note(
      `There is no ${field} column`,
      `If it is one of ${unread.slice(0, 10).map(quoted).join(', ')}, give --map ${field}=COLUMN`,
    )
  }
  for (const [field, hint] of HINTS) {
    const likely = columns[field] ? undefined : unread.find((name) => hint.test(name))
    if (likely) note(`There is no ${field} column`, `If it is ${quoted(likely)}, give --map ${field}=COLUMN`)
  }
  if (ratingScale !== 5 && !options.ratingScale) {
    note(`Ratings are out of ${ratingScale}, as the file's columns show`, '--rating-scale overrides that')
  }

  const dotted = survey.disputed.get('dmy mdy')
  const orderShownBy = survey.against[dates.order === 'mdy' ? 'dmy' : 'mdy']
  if (orderShownBy && !options.dateOrder) {
    note(
      `Dates are read in the order ${dates.order}, as ${orderShownBy} shows`,
      '--date-order overrides that',
    )
  } else if (dotted && !options.dateOrder) {
    note(`Dates with dots, such as ${dotted}, are read day first`, '--date-order mdy changes that')
  }
  if (survey.approximateDate) {
    note(
      `Dates such as ${survey.approximateDate} are marked as approximate, and never replace an exact one`,
      'Ages count back from the fetch time',
    )
  }
  if (survey.withoutZone && !options.timezone) {
    note(`Dates with no time zone, such as ${survey.withoutZone}, are read as UTC`, '--timezone changes that')
  }
  if (!columns.fetchedAt && !options.fetchedAt) {
    note(
      `Reviews count as fetched when the file was saved, ${defaults.fetchedAt}, and do not replace later fetches`,
      '--fetched-at changes that',
    )
  }

  if (!columns.id) {
    note(
      'There is no id column, so ids are made from date, author, rating and text, and an edited review will count as new',
      '--map id=COLUMN names one',
    )
  } else if (survey.sharedIds.example) {
    note(
      `Reviews by different authors share an id, such as ${survey.sharedIds.example}, and only one of them can be kept`,
      "If that column is not the review's id, give --map id=COLUMN, or --map id= to make ids",
    )
  } else if (survey.idNumbers.areSmall && survey.rows > 2 && survey.idNumbers.greatest <= survey.rows) {
    note(
      "The ids are 1, 2, 3 and so on. If they only number the rows, the shop's next file will clash with this one",
      '--map id= makes ids from the reviews instead',
    )
  } else if (survey.idTails.zeros >= 6 && survey.idTails.others === 0) {
    note(
      'Every long id ends in zeros after its 15th digit, as when a spreadsheet has rounded them',
      'If so, export them again as text',
    )
  }
  if (options.shop && columns.shop) {
    note(
      `Rows name their own shops in ${quoted(columns.shop)}, so --shop is used only where that is empty`,
      '--map shop= uses it for all',
    )
  }
  return notes
}

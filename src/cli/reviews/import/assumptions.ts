import type { RecordSource } from './formats/records.ts'
import { quoted } from './problems.ts'
import type { ReadOptions } from './read-options.ts'
import type { Survey } from './survey.ts'
import type { Reading } from './to-review.ts'

/** Each thing that was taken for granted about a file, with the flag that changes it. */
export function describeAssumptions(
  { encoding, names }: RecordSource,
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
  const unread = names.filter((name) => name && !Object.values(columns).includes(name))
  for (const field of ['text', 'rating'] as const) {
    if (columns[field] || unread.length === 0) continue
    note(
      `There is no ${field} column`,
      `If it is one of ${unread.slice(0, 10).map(quoted).join(', ')}, give --map ${field}=COLUMN`,
    )
  }
  const maybeReply = columns.reply ? undefined : unread.find((name) => /repl[yi]|respon|answer/i.test(name))
  if (maybeReply) note('There is no reply column', `If it is ${quoted(maybeReply)}, give --map reply=COLUMN`)
  if (ratingScale !== 5 && !options.ratingScale) {
    note(`Ratings are out of ${ratingScale}, as their column's name says`, '--rating-scale overrides that')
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
  } else if (survey.sharedId) {
    note(
      `Reviews by different authors share an id, such as ${survey.sharedId}, and only the last of them is kept`,
      "If that column is not the review's id, give --map id=COLUMN, or --map id= to make ids",
    )
  } else if (survey.idsCountRows && survey.rows > 2) {
    note(
      "The ids are 1, 2, 3 and so on. If they only number the rows, the shop's next file will overwrite these reviews",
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

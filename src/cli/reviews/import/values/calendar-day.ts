export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const
export type DateOrder = (typeof DATE_ORDERS)[number]

/** The day, as YYYY-MM-DD, that a text means under each order in which it makes sense. */
export type DayReadings = Partial<Record<DateOrder, string>>

/** Those whose names of months are read. */
export const LANGUAGES = [
  'en',
  'de',
  'fr',
  'es',
  'it',
  'pt',
  'nl',
  'sv',
  'da',
  'nb',
  'pl',
  'tr',
  'ru',
  'uk',
  'id',
  'cs',
  'ro',
  'hu',
  'fi',
  'el',
  'ar',
  'he',
]
const WEEKDAY = /\([^)]*\)|[월화수목금토일]요일|[月火水木金土日]曜日?|(?<=\.)\s*[월화수목금토일]$|星期./g
/** As a page shows it: "Written 5 January 2024", "Reviewed in Canada on January 5, 2024". */
const LEAD_IN = /^(reviewed|written|posted|published|submitted)( in [\D]+(?= on ))?( on)?:? /
const JAPANESE_ERAS: Record<string, number> = { 令和: 2018, 平成: 1988 }

const monthNumbers = calendarWords('month', 12, (index) => Date.UTC(2024, index, 1))
  .set('sep', 9)
  .set('sept', 9)
const weekdayNames = calendarWords('weekday', 7, (index) => Date.UTC(2024, 0, 1 + index))

function calendarWords(
  unit: 'month' | 'weekday',
  count: number,
  time: (index: number) => number,
): Map<string, number> {
  const words = new Map<string, number>()
  for (const language of LANGUAGES) {
    for (const width of ['long', 'short']) {
      // Slavic months change their form after a day.
      for (const day of [undefined, 'numeric'] as const) {
        const format = new Intl.DateTimeFormat(language, { [unit]: width, day, timeZone: 'UTC' })
        for (let index = 0; index < count; index++) {
          const part = format.formatToParts(time(index)).find(({ type }) => type === unit)
          const word = part?.value.toLowerCase().replace('.', '') ?? ''
          if (/^\p{L}+$/u.test(word) && !words.has(word)) words.set(word, index + 1)
        }
      }
    }
  }
  return words
}

/** Reads the date part of a value, already in lower case. The result is empty if it is no date. */
export function readDay(text: string): DayReadings {
  const plain = text
    .replace(LEAD_IN, '')
    .replace(WEEKDAY, '')
    .replace(/(令和|平成)(\d+|元)/, (_, era, year) => String((JAPANESE_ERAS[era] ?? 0) + (Number(year) || 1)))
    .replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, '$1-$2-$3')
    .replace(/^(\d\d? \d\d?),(?= \d{4}$)/, '$1')
    .trim()
  const [, a = '', b = '', c = ''] =
    /^(\d+)\s*[-/.年년\s]\s*(\d+)\s*[-/.月월\s]\s*(\d+)\s*[.日일]?[\s,]*(?:t|at|um|à)?$/.exec(plain) ?? []
  if (!a) return inAnyOrder(readNamedMonth(plain))
  if (a.length === 4 || /[年년]/.test(plain)) return inAnyOrder(toDay(a, b, c))

  const readings = { dmy: toDay(c, b, a), mdy: toDay(c, a, b), ymd: toDay(a, b, c) }
  return Object.fromEntries(Object.entries(readings).filter(([, day]) => day))
}

const DAYS_IN_SENTENCE = [
  /(?<!\d)\d{4} ?[年년] ?\d\d? ?[月월] ?\d\d? ?[日일]/g,
  /(?<![\d./-])\d{1,4}[./-]\d\d?[./-]\d{1,4}(?![./-]?\d)/g,
  /(?<!\d)\d\d?(?:st|nd|rd|th|er|o|\.)? (?:de |of )?\p{L}+\.?,? (?:de )?\d{4}(?!\d)/gu,
  /\p{L}+\.? \d\d?(?:st|nd|rd|th)?,? \d{4}(?!\d)/gu,
]

/** The day in a sentence that has no other number: "Bewertet in Deutschland am 3. März 2026". */
export function findDay(text: string): DayReadings {
  for (const [match] of DAYS_IN_SENTENCE.flatMap((pattern) => [...text.matchAll(pattern)])) {
    const days = /\d/.test(text.replace(match, '')) ? {} : readDay(match.replace(/(?<=\d)o /, ' '))
    if (Object.keys(days).length > 0) return days
  }
  return {}
}

/** The first day of a month that is named with no day: "Stayed in January 2025", "2025-01", "2025年1月". */
export function readMonth(value: string): string | undefined {
  // A spreadsheet shows March 2025 as Mar-25, and the 25th of March as 25-Mar.
  const text = value.replace(/^(\p{L}+)-([0-3]\d)$/u, '$1 20$2').replace(/\b\d+ nights?\b/, '')
  const numbers = text.match(/\d+/g) ?? []
  const year = numbers.find((number) => number.length === 4)
  const [other, ...extra] = numbers.filter((number) => number !== year)
  if (!year || extra.length > 0) return undefined
  if (other) {
    const isMonth = /^\d{4}[-/]\d\d?$|^\d{4}\. ?\d\d\.?$|^\d\d?[-/.]\d{4}$|\d{4} ?[年년] ?\d\d? ?[月월]/.test(
      text,
    )
    return isMonth ? toDay(year, other, '1') : undefined
  }
  const name = /(\p{L}+)[.,]?[ -](?:de |of )?\d{4}/u.exec(text)?.[1] ?? ''
  const isToCome = text !== value && Number(year) > new Date().getUTCFullYear()
  return monthNumbers.has(name) && !isToCome ? toDay(year, String(monthNumbers.get(name)), '1') : undefined
}

export function inAnyOrder(day: string | undefined): DayReadings {
  return day ? { dmy: day, mdy: day, ymd: day } : {}
}

/** "31 Jan 2024", "Wednesday, January 31st, 2024", "31. Januar 2024", "31-Jan-24". */
function readNamedMonth(text: string): string | undefined {
  const words = text.replace(/(?<=\d)(st|nd|rd|th|er)\b/g, '').match(/\p{L}+/gu) ?? []
  const [first = '', second = '', ...extra] = text.match(/\d+/g) ?? []
  // The last, because "mar" is also the Spanish for Tuesday, and weekdays come first.
  const month = words.findLast((word) => monthNumbers.has(word))
  const isFiller = (word: string): boolean =>
    weekdayNames.has(word) || /^(of|de|at|um|à|le|den|г|года|р|в|r)$/.test(word)
  if (!month || extra.length > 0 || !words.every((word) => word === month || isFiller(word))) return undefined
  const [year, day] = first.length === 4 ? [first, second] : [second, first]
  return toDay(year, String(monthNumbers.get(month)), day)
}

function toDay(year: string, month: string, day: string): string | undefined {
  const fullYear = year.length === 2 ? `20${year}` : year
  // No review is from a year to come, which settles most dates with a two-digit year.
  if (year.length === 2 && Number(fullYear) > new Date(Date.now() + 86_400_000).getUTCFullYear())
    return undefined
  const iso = `${fullYear}-${month.padStart(2, '0')}-${day.padStart(2, '0')}`
  const time = Date.parse(`${iso}T00:00:00Z`)
  return /^\d{4}-\d\d-\d\d$/.test(iso) && time >= 0 && new Date(time).toISOString().startsWith(iso)
    ? iso
    : undefined
}

import { casual as english } from 'chrono-node/en'
import { Temporal } from 'temporal-polyfill'
import { LANGUAGES, readMonth } from './calendar-day.ts'

/** A date that the text gives only roughly: the moment that it means, given when the page showed it. */
export type ApproximateDate = (fetchedAt: string) => string

const UNITS = ['years', 'months', 'weeks', 'days', 'hours', 'minutes', 'seconds'] as const
type Unit = (typeof UNITS)[number]

/** What pages put around the date. */
const ASIDE =
  /^(edited|updated|reviewed|written|posted|dined|visited|stayed|bearbeitet|modifié|editado|modificato|изменено|수정일|수정됨|最終編集)( on)?:? ?|\((edited|수정됨)\)| on\s(google|tripadvisor)$|\snew$|\b(about|over|almost|around) |^(약|約) ?/g
const ONE = /(?<!\p{L}|il y )(an?|eine[mr]|une?|un[ao]|uma?|een|en|ett|bir|한)(?= )|un'/u
/** Everyday words that the Unicode tables lack. */
const COLLOQUIAL: [RegExp, string][] = [
  [/달(?= ?전)/, '개월'],
  [/일주일|1주일/, '1주'],
  [/하루/, '1일'],
  [/^(just now|1 moment ago|moments ago|방금( 전)?)$/, 'now'],
  [/[ヶケヵカ]月/, 'か月'],
  [/^(\p{L}+ назад)$/u, '1 $1'],
  [/^(.+) atrás$/, 'há $1'],
  [/^(\p{L}+ (temu|тому))$/u, '1 $1'],
  [/^se(?=hari|minggu|bulan|tahun|jam)/, '1 '],
  [/(?<!yang) lalu$/, ' yang lalu'],
  [/ที่แล้ว$/, 'ที่ผ่านมา'],
  [/^in the (last|past) (?=\p{L}+$)/u, 'this '],
  [/^(\d+) ?(y|yrs?)( ago)?$/, '$1 years ago'],
  [/^(\d+) ?mos?( ago)?$/, '$1 months ago'],
  [/^(\d+) ?(w|wks?)( ago)?$/, '$1 weeks ago'],
  [/^(\d+) ?d$/, '$1 days ago'],
  [/^(\d+) ?h$/, '$1 hours ago'],
]

/** "vor # monaten", "#개월 전", "ayer" and so on, without their spaces, from the Unicode tables in Node. */
let phrases: Map<string, { unit: Unit; count: number }> | undefined

const shapeOf = (phrase: string): string =>
  phrase.normalize('NFKC').toLowerCase().replace(/\d+/, '#').replace(/[\s.]/g, '').replace('’', "'")

function listPhrases(): NonNullable<typeof phrases> {
  const all: NonNullable<typeof phrases> = new Map()
  for (const language of [...LANGUAGES, 'ko', 'ja', 'zh', 'zh-TW', 'th', 'vi']) {
    for (const numeric of ['always', 'auto'] as const) {
      const format = new Intl.RelativeTimeFormat(language, { numeric })
      for (const unit of UNITS) {
        // These counts bring out every plural form.
        for (const count of [0, 1, 2, 5]) all.set(shapeOf(format.format(-count, unit)), { unit, count })
      }
    }
  }
  return all
}

/** Reads "3 days ago" in many languages, a month with no day, and a day with no year. `text` is in lower case. */
export function parseApproximateDate(text: string): ApproximateDate | undefined {
  const plain = text.replace(ASIDE, '').trim()
  const month = readMonth(text)
  return (
    parseAge(plain) ?? (month ? () => `${month}T00:00:00Z` : (parseYearless(plain) ?? parseEnglish(plain)))
  )
}

function parseAge(text: string): ApproximateDate | undefined {
  phrases ??= listPhrases()
  const usual = COLLOQUIAL.reduce((sofar, [from, to]) => sofar.replace(from, to), text.replace(ONE, '1'))
  const phrase = phrases.get(shapeOf(usual)) ?? phrases.get(shapeOf(text))
  const count = Number(/\d+/.exec(usual)?.[0] ?? phrase?.count)
  if (!phrase || count >= 1000) return undefined
  return (fetchedAt) =>
    Temporal.Instant.from(fetchedAt)
      .toZonedDateTimeISO('UTC')
      .subtract({ [phrase.unit]: count })
      .toInstant()
      .toString()
}

/** "3月4日", or Naver's "3.4.수": the latest such day. */
function parseYearless(text: string): ApproximateDate | undefined {
  const [, month, day] =
    /^(\d\d?)(?:[月월] ?|\.(?=.*\p{L}))(\d\d?)(?:[日일]|\. ?[월화수목금토일])$/u.exec(text) ?? []
  return month ? parseEnglish(`${month}/${day}`, true) : undefined
}

/** "3d ago", "last Friday", "yesterday at 3 pm", "March 4". */
function parseEnglish(text: string, isMonthFirst = false): ApproximateDate | undefined {
  // Bare numbers, a time of day and a date with its year are for the exact reader to take or refuse.
  if (!isMonthFirst && (!/[a-z]{3}/.test(text) || /\d{4}/.test(text))) return undefined
  const parse = (instant: Date): ReturnType<typeof english.parse>[number] | undefined =>
    english.parse(text, { instant, timezone: 0 })[0]
  const trial = parse(new Date())
  if (trial?.text !== text || trial.end) return undefined
  const isRelative = /\b(ago|last|yesterday|today)\b/.test(text)
  if (!isRelative && !(trial.start.isCertain('day') && trial.start.isCertain('month'))) return undefined
  if (!isRelative && trial.start.isCertain('year')) return undefined
  return (fetchedAt) => {
    const fetched = new Date(fetchedAt)
    const date = (parse(fetched) ?? trial).date()
    // chrono takes the nearest year, which may be the next.
    if (!isRelative && date.getTime() > fetched.getTime() + 86_400_000) {
      date.setUTCFullYear(date.getUTCFullYear() - 1)
    }
    return date.toISOString()
  }
}

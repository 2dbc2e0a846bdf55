import { quoted, ValueProblem } from '../problems.ts'
import { plainValue } from './cell.ts'

const WORDS = ['one', 'two', 'three', 'four', 'five']
const NUMBER = String.raw`(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)`
const BEFORE = '(?:rated|scored|(?:rating|bewertung|note|оценка) ?[:,]?|별점|별표|평점|評価|星|[★☆⭐])?'
const AFTER =
  '(?:-?stars?(?: rating)?|bubbles?|points?|sterne?n?|étoiles?|estrel+as?|stell[ae]|ster(?:ren)?|stjärn(?:a|or)|stjerner?|gwiazd(?:k[ai]|ek)|yıldız|bintang|sao|ดาว|зв[её]зд[аы]?|зір(?:к[аи]|ок)|점|개|点|つ星|つ|[颗顆]?星|分|[★☆⭐*])?'
const OUT_OF = '(?:/|out of|of|von|sur|de|su)'
const RATING = new RegExp(
  String.raw`^${BEFORE}\s*${NUMBER}\s*${AFTER}(?:\s*${OUT_OF}\s*${NUMBER}\s*${AFTER})?$`,
  'u',
)
const SCALE = '(5|10|100)(?:[.,]0)?'
/** A sentence with the rating and the best one, in either order: "4,0 van 5 sterren", "5つ星のうち4.0". */
const RATING_FIRST = new RegExp(
  String.raw`^\D*?(?<!-)${NUMBER}\D*?(?: (?:of|von|sur|de|su|van|av|af|z|na|из|з|dari|من) |/|最多 ?)${SCALE}\D*$`,
)
const SCALE_FIRST = new RegExp(
  String.raw`^\D*${SCALE}\D*?(?:のうち|中|満点|满分|중|만점|üzerinden|में से)\D*?${NUMBER}\D*$`,
)

const UNRATED =
  /^(star_rating_unspecified|no (rating|score|stars)( \w+)?|not (rated|available|found|provided)|unrated|unknown|missing|tbd|\?+|k\. ?a\.|n\/d|н\/д)$/

export interface WrittenRating {
  value: number
  /** The best rating, where the cell itself says. */
  outOf?: number
}

/** Reads 4.5, "4,5", "9/10", "4 stars", "★★★★☆" and "FOUR". */
export function parseRating(cell: string): WrittenRating | undefined {
  const text = plainValue(cell)?.toLowerCase().replaceAll('\uFE0F', '')
  if (text === undefined || UNRATED.test(text)) return undefined
  if (text.length > 100) throw new ValueProblem(`${quoted(cell)} is not a rating`)
  const inWords = WORDS.indexOf(text.replace(/[ _-]stars?$/, '')) + 1
  if (inWords) return { value: inWords, outOf: 5 }
  // Tripadvisor's pages hold it in a class name.
  const bubbles = /\bbubble_([0-5][05])$/.exec(text)?.[1]
  if (bubbles) return { value: Number(bubbles) / 10, outOf: 5 }
  if (/^\d+ ?%$/.test(text)) return { value: Number.parseInt(text, 10), outOf: 100 }
  if (/^([★⭐]+☆*|\*{1,5})$/u.test(text))
    return { value: text.replaceAll('☆', '').length, outOf: Math.max(5, text.length) }

  const [, value, outOf] =
    RATING.exec(text) ??
    RATING_FIRST.exec(text) ??
    SCALE_FIRST.exec(text)?.slice(1).concat('').reverse() ??
    []
  if (value === undefined) throw new ValueProblem(`${quoted(cell)} is not a rating`)
  const toNumber = (digits: string): number => Number(digits.replace(',', '.'))
  return { value: toNumber(value), outOf: outOf === undefined ? undefined : toNumber(outOf) }
}

/** The best rating, where a column's name gives it, as "Score (1-10)" and "Rating out of 100" do. */
export function scaleInName(name: string): number | undefined {
  const scale = /(?:\b[01]\s*(?:[-–~]|to)|out[ _]?of|\/)[ _]?(100?)\b|\b(100?)(?:점|点|段階)/i.exec(
    name.normalize('NFKC'),
  )
  return scale ? Number(scale[1] ?? scale[2]) : undefined
}

/** The rating out of five, from a file whose ratings are out of `scale`. */
export function readRating(cell: string, scale: number): number | null {
  const rating = parseRating(cell)
  if (!rating) return null
  const outOf = rating.outOf ?? scale
  if (rating.value > outOf || outOf === 0) {
    const advice =
      rating.outOf === undefined ? '; if the file has another scale, give it with --rating-scale' : ''
    throw new ValueProblem(`${quoted(cell)} is more than ${outOf}${advice}`)
  }
  return Math.round((rating.value / outOf) * 500) / 100
}

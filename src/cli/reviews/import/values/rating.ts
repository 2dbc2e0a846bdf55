import { quoted, ValueProblem } from '../problems.ts'
import { plainValue } from './cell.ts'

const WORDS = ['one', 'two', 'three', 'four', 'five']
const NUMBER = String.raw`(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)`
const BEFORE = '(?:rated|rating:?|별점|평점|評価|星|[★☆⭐])?'
const AFTER = '(?:stars?|bubbles?|points?|sternen?|étoiles?|estrellas?|stelle|점|개|点|つ星|つ|星|分|[★☆⭐])?'
const OUT_OF = '(?:/|out of|of|von|sur|de|su)'
const RATING = new RegExp(
  String.raw`^${BEFORE}\s*${NUMBER}\s*${AFTER}(?:\s*${OUT_OF}\s*${NUMBER}\s*${AFTER})?$`,
  'u',
)

export interface WrittenRating {
  value: number
  /** The best rating, where the cell itself says. */
  outOf?: number
}

/** Reads 4.5, "4,5", "9/10", "4 stars", "★★★★☆" and "FOUR". */
export function parseRating(cell: string): WrittenRating | undefined {
  const text = plainValue(cell)?.toLowerCase().replaceAll('\uFE0F', '')
  if (text === undefined || text === 'star_rating_unspecified') return undefined
  if (WORDS.includes(text)) return { value: WORDS.indexOf(text) + 1, outOf: 5 }
  if (/^[★⭐]+☆*$/u.test(text))
    return { value: text.replaceAll('☆', '').length, outOf: Math.max(5, text.length) }

  const [, value, outOf] = RATING.exec(text) ?? []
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

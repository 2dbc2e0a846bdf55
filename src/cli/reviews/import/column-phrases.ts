import type { Field } from './column-names.ts'
import { type Meaning, VOCABULARY } from './column-vocabulary.ts'
import { bareName } from './normalize-name.ts'

// "Datum der Bewertung", "Bewertungsdatum" and "评价时间" are each a date and a verdict. As with English words, a
// name is taken only if all of it is accounted for.

/** The meanings that a field's name is made of, the surest first. `a|b` is either, and `?` may be left out. */
const PHRASES: Partial<Record<Field, string[]>> = {
  id: ['id review|verdict'],
  shop: ['id shop'],
  shopName: ['shop name?'],
  rating: ['stars count? rating|verdict?', 'rating review|verdict? person?', 'verdict person?'],
  text: ['text review|verdict person?', 'review person?', 'text person?', 'verdict person?'],
  title: ['title review|verdict?'],
  author: ['person name? review|verdict?', 'name'],
  date: ['date review|verdict|text? written?', 'written'],
  reply: ['reply owner|shop? text? review|verdict?', 'text owner|shop'],
  replyDate: ['reply date owner|shop? written?'],
}

const LONGEST_NAME = 60
const LONGEST_ENDING = 3
/** Shorter ones would turn up inside any word. Scripts without spaces have no such limit. */
const SHORTEST_IN_COMPOUND = 4
const UNSPACED = /^[\p{sc=Han}\p{sc=Hangul}\p{scx=Hiragana}\p{scx=Katakana}\p{sc=Thai}]/u

const fold = (text: string): string =>
  text
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .normalize('NFD')
    .replace(/[\u0300-\u036f]/g, '')
    .normalize()
    .replaceAll('ı', 'i')
    .replace(/[^\p{L}\p{M}\p{N}*]+/gu, ' ')
    .trim()

const MEANINGS = new Map<string, Meaning[]>()
for (const [meaning, words] of Object.entries(VOCABULARY) as [Meaning, string][]) {
  for (const word of words.trim().split(/\s+/).map(fold)) {
    MEANINGS.set(word, [...(MEANINGS.get(word) ?? []), meaning])
  }
}

function meaningsOf(word: string, mayHaveEnding: boolean): Meaning[] {
  const stems = Array.from(
    { length: mayHaveEnding ? LONGEST_ENDING + 1 : 0 },
    (_, cut) => `${word.slice(0, word.length - cut)}*`,
  )
  return [word, ...stems].map((form) => MEANINGS.get(form)).find(Boolean) ?? []
}

/** Each way to cut a name into known words, as their meanings. */
function cut(text: string, isInWord = false): Meaning[][] {
  if (!text) return [[]]
  for (let length = text.length; length > 0; length--) {
    const [word, rest] = [text.slice(0, length), text.slice(length)]
    const endsWord = !rest || rest.startsWith(' ')
    const isWhole = (endsWord || UNSPACED.test(rest)) && !isInWord
    if (!isWhole && length < SHORTEST_IN_COMPOUND && !UNSPACED.test(word)) continue
    // German joins words with an s.
    const meanings = [
      ...meaningsOf(word, endsWord),
      ...(rest ? meaningsOf(word.replace(/(?<=ung)s$/, ''), false) : []),
    ]
    const others = meanings.length > 0 ? cut(rest.trimStart(), !endsWord && !UNSPACED.test(word)) : []
    if (others.length === 0) continue
    return [...new Set(meanings)].flatMap((meaning) => others.map((other) => [meaning, ...other]))
  }
  return []
}

export function readingsOf(name: string): Meaning[][] {
  return name.length > LONGEST_NAME ? [] : cut(fold(bareName(name).replaceAll('*', '')))
}

function fits(reading: Meaning[], phrase: string): boolean {
  const parts = phrase.split(' ').map((part) => ({
    choices: part.replace('?', '').split('|'),
    isOptional: part.endsWith('?'),
  }))
  return (
    parts.every(({ choices, isOptional }) => isOptional || reading.some((each) => choices.includes(each))) &&
    reading.every((each) => each === 'filler' || parts.some(({ choices }) => choices.includes(each)))
  )
}

/** The index of the name that most surely says this field, given the readings of each name. */
export function findPhrase(readings: Meaning[][][], field: Field): number | undefined {
  return PHRASES[field]
    ?.map((phrase) => readings.findIndex((each) => each.some((reading) => fits(reading, phrase))))
    .find((index) => index >= 0)
}

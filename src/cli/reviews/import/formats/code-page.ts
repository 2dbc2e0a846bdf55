import { analyse } from 'chardet'
import iconv from 'iconv-lite'
import { isUsualName } from '../columns.ts'
import { FileProblem, quoted } from '../problems.ts'

// chardet alone needs more text than a small file has, and answers even when it cannot know. So a code page
// must first turn the bytes into what its language really looks like.

interface Reading {
  name: string
  text: string
}

const KANA = /[\u3041-\u30ff]/g
const FOREIGN_LETTER = /(?!\p{ASCII})\p{L}/gu

/** For each double-byte code page, the bytes of its everyday letters, in hex. Earlier ones win a tie. */
const EVERYDAY_LETTERS: Record<string, RegExp> = {
  cp949: /^(a4[a-d]|(b.|c[0-8])[a-f])/,
  shift_jis: /^(8[1-38-f]|9[0-8])/,
  'euc-jp': /^(a[145]|[bc].)/,
  gb18030: /^(a8|[bc].|d[0-7])[a-f].$/,
  big5: /^(a[4-f]|b.|c[0-6])/,
}
/** The single-byte Latin code pages, with chardet's names for each. */
const LATIN: Record<string, string[]> = {
  'windows-1252': ['windows-1252', 'ISO-8859-1'],
  'windows-1250': ['windows-1250', 'ISO-8859-2'],
  'windows-1254': ['windows-1254', 'ISO-8859-9'],
}
const CODE_PAGES = [...Object.keys(EVERYDAY_LETTERS), 'windows-1251', ...Object.keys(LATIN)]

/** Works out a legacy code page from lines of the file, or stops and shows how each would read. */
export function guessCodePage(sample: Buffer): { name: string; evidence: string } {
  const readings = CODE_PAGES.map((name) => ({ name, text: iconv.decode(sample, name) })).filter(
    ({ text }) => count(text, /\uFFFD/g) <= count(text, /[^\p{ASCII}]/gu) / 100,
  )
  const chosen =
    readings.find(hasUsualHeader) ??
    readings.find(isEastAsian) ??
    readings.find(isCyrillic) ??
    chooseLatin(readings, sample)
  if (chosen) return { name: chosen.name, evidence: excerpt(chosen.text) }

  const choices = readings.map(
    ({ name, text }) => `\n  --encoding ${name.padEnd(13)} ${quoted(excerpt(text))}`,
  )
  throw new FileProblem(
    `The file is not UTF-8, and its text does not show which code page it is in. Name it with --encoding.${choices.join('')}`,
  )
}

function count(text: string, pattern: RegExp): number {
  return text.match(pattern)?.length ?? 0
}

function excerpt(text: string): string {
  return /[\p{L} ]{0,12}[^\p{ASCII}][^\n\t,;"]{0,24}/u.exec(text)?.[0].trim() ?? ''
}

function hasUsualHeader({ name, text }: Reading): boolean {
  const cells = text.slice(0, 2000).split(/[\n\t,;|"]/)
  const known = cells.filter(
    (cell) => count(cell, FOREIGN_LETTER) >= 2 && !/[a-z]{3}/.test(cell) && isUsualName(cell),
  )
  return name in EVERYDAY_LETTERS && known.length >= 2
}

function isEastAsian({ name, text }: Reading): boolean {
  const everyday = EVERYDAY_LETTERS[name]
  const letters = text.match(FOREIGN_LETTER)?.slice(0, 2000) ?? []
  if (!everyday || letters.length < 3 || !/[^\p{ASCII}]{2}/u.test(text)) return false
  const bytes = letters.map((letter) => iconv.encode(letter, name).toString('hex'))
  if (bytes.filter((hex) => everyday.test(hex)).length < letters.length * 0.85) return false

  // These code pages share most of their bytes, so each needs a sign that the others could not give by chance.
  const share = (pattern: RegExp): number => count(letters.join(''), pattern) / letters.length
  const isVaried = new Set(letters).size >= 12
  switch (name) {
    case 'cp949':
      // Lone Korean letters have the bytes of Japanese kana. Real syllables come with spaces and verb endings.
      return share(/[가-힣]/g) > 0.7 && (isVaried || /[가-힣]( [가-힣]|[요다])/.test(text))
    case 'gb18030':
      // Korean and Cyrillic can pass for it, but put spaces between words.
      return (
        (isVaried || /[的很好了不]/.test(text)) &&
        count(text, /\p{sc=Han} \p{sc=Han}/gu) < letters.length / 12
      )
    case 'big5':
      return isVaried && bytes.some((hex) => /[4-7].$/.test(hex))
    default:
      return share(KANA) > 0.15
  }
}

function isCyrillic({ name, text }: Reading): boolean {
  if (name !== 'windows-1251') return false
  const words = text.match(/\p{L}+/gu)?.filter((word) => /[^\p{ASCII}]/u.test(word)) ?? []
  const wellFormed = words.filter((word) => /^([А-ЯЁІЇЄ]?[а-яёіїє]+|[А-ЯЁІЇЄ]+)$/.test(word))
  return wellFormed.length >= words.length * 0.9 && wellFormed.filter((word) => word.length > 3).length >= 2
}

function chooseLatin(readings: Reading[], sample: Buffer): Reading | undefined {
  // Accents come one or two at a time, and signs such as ³ never stand inside a word.
  const plausible = readings.filter(({ name, text }) => {
    const oddities = count(text, /[^\p{ASCII}\s]{4}|\p{L}[¡-³µ¶¸-¿×÷ƒ†‡ˆ‰]\p{L}/gu)
    return name in LATIN && oddities <= count(text, /[^\p{ASCII}]/gu) / 50
  })
  const [first] = plausible
  if (plausible.every(({ text }) => text === first?.text)) return first

  const matches = analyse(sample)
  const confidence = ({ name }: Reading): number =>
    matches.find((match) => LATIN[name]?.includes(match.name))?.confidence ?? 0
  const [best, next] = plausible.toSorted((a, b) => confidence(b) - confidence(a))
  if (!best || !next) return best
  if (best.text === first?.text && first.name === 'windows-1252') return first
  return confidence(best) >= Math.max(25, confidence(next) * 1.5) ? best : undefined
}

import { decodeHTMLStrict } from 'entities/decode'
import { Parser } from 'htmlparser2'

const BLOCKS = 'p|div|li|ul|ol|h[1-6]|blockquote|tr|table'
const INLINE = 'br|hr|a|b|i|u|s|em|strong|span|q|font|img|sup|sub|small|mark|wbr|td|script|style'
/** A tag as a page has it. People also write "<3", "<10 min" and "a<b and c>d", which are none. */
const TAG = String.raw`/?(?:${BLOCKS}|${INLINE})(?:\s+[\w:-]+(?:\s*=\s*(?:"[^"<]*"|'[^'<]*'|[^\s"'<>]+)|(?<=-\w+)))*\s*/?>`
const HAS_TAG = new RegExp(`<${TAG}`, 'i')
const STRAY_BRACKET = new RegExp(`<(?!${TAG})`, 'gi')
const IS_BLOCK = new RegExp(`^(${BLOCKS}|hr)$`)

/** Google puts its translation before or after what the reviewer wrote, and marks it in the reader's language. */
const TRANSLATION_MARKS: [translated: string, original: string][] = [
  ['Translated by Google', 'Original'],
  ['Übersetzt von Google', 'Original'],
  ['Von Google übersetzt', 'Original'],
  ['Traduit par Google', "Avis d'origine"],
  ['Traducido por Google', 'Original'],
  ['Traducción de Google', 'Original'],
  ['Traduzione di Google', 'Originale'],
  ['Tradução do Google', 'Original'],
  ['Vertaald door Google', 'Origineel'],
  ['Переведено Google', 'Оригинал'],
  ['Google 번역 제공', '원문'],
  ['Google による翻訳', '原文'],
  ['由 Google 提供翻译', '原文'],
  ['由 Google 提供翻譯', '原始評論'],
]

/** What the person wrote, without the page's markup or a machine's translation. */
export function readText(cell: string): string {
  return withoutTranslation(withoutMarkup(cell)).trim()
}

function withoutMarkup(text: string): string {
  if (!HAS_TAG.test(text)) return decodeHTMLStrict(text)
  let plain = ''
  let isCode = false
  const atTag = (name: string, opens: boolean): void => {
    if (name === 'script' || name === 'style') isCode = opens
    if (name === 'br' && opens) plain += '\n'
    else if (IS_BLOCK.test(name) && !plain.endsWith('\n')) plain += '\n'
  }
  // The parser would also decode entities with no semicolon, such as the "&copy" of a link's query.
  new Parser(
    {
      onopentagname: (name) => atTag(name, true),
      onclosetag: (name) => atTag(name, false),
      ontext(piece): void {
        if (!isCode) plain += piece
      },
    },
    { decodeEntities: false },
  ).end(text.replace(/(<br\s*\/?>)[ \t]*\r?\n/gi, '$1').replace(STRAY_BRACKET, '&lt;'))
  return decodeHTMLStrict(plain)
}

function withoutTranslation(text: string): string {
  for (const [translated, original] of TRANSLATION_MARKS) {
    const at = text.indexOf(`(${translated})`)
    if (at < 0) continue
    const [, ...after] = text.slice(at).split(`(${original})`)
    if (after.length > 0) return after.join(`(${original})`)
    // A text that was cut short may hold only the translation, which is better than nothing.
    return text.slice(0, at).trim() || text.replace(`(${translated})`, '')
  }
  return text
}

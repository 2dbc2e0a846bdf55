export interface PageParts {
  headings: string[]
  text: string
  markup: string
}

// Elements whose content is not text. Each runs to its end tag, or to the end of a body that was cut.
const TOKEN =
  /<!--[\s\S]*?(?:-->|$)|<(script|style|svg|template)\b[\s\S]*?(?:<\/\1\s*>|$)|<[a-z/!?][^<>]*>?/gi
// A page's data may quote anything, as its text may.
const DATA_SCRIPT = /^<script\b[^>]{0,300}json/i
const HEADING = /^<(title|h1)[\s>]/i
const ENTITY = /&#(\d{2,4});|&nbsp;/g

function asRead(html: string): string {
  return html
    .replace(ENTITY, (_, code) => (code ? String.fromCharCode(Number(code)) : ' '))
    .replace(/\s+/g, ' ')
    .trim()
}

/** Parts what a reader sees from the tags and scripts, in one pass. JSON is all markup. */
export function splitHtml(body: string): PageParts {
  if (/^\s*[{[]/.test(body)) return { headings: [], text: '', markup: body }
  const headings = new Map<string, string>()
  let heading: { tag: string; start: number } | undefined
  let text = ''
  let markup = ''
  let position = 0
  for (const { 0: token, index } of body.matchAll(TOKEN)) {
    text += `${body.slice(position, index)} `
    position = index + token.length
    markup += DATA_SCRIPT.test(token) ? token.slice(0, token.indexOf('>') + 1) : token
    const tag = HEADING.exec(token)?.[1]?.toLowerCase()
    if (tag && !headings.has(tag)) heading = { tag, start: text.length }
    else if (heading && token.toLowerCase().startsWith(`</${heading.tag}`)) {
      headings.set(heading.tag, asRead(text.slice(heading.start)))
      heading = undefined
    }
  }
  return { headings: [...headings.values()], text: asRead(text + body.slice(position)), markup }
}

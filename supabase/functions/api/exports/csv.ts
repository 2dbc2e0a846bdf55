/**
 * What a spreadsheet would run as a formula. Apostrophes in front count too, so that taking one away
 * always gives back the text.
 */
const FORMULA = /^'*\s*[=+\-@＝＋－＠\t\r]/
const NEGATIVE_NUMBER = /^-\d+(\.\d+)?$/

/** Semicolons and tabs are quoted as well: in some locales they, and not commas, split cells. */
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/

function csvCell(value: unknown): string {
  if (value === null || value === undefined) return ''
  if (typeof value === 'number' || typeof value === 'boolean') return String(value)
  const text = typeof value === 'string' ? value : JSON.stringify(value)
  const inert = FORMULA.test(text) && !NEGATIVE_NUMBER.test(text) ? `'${text}` : text
  return NEEDS_QUOTES.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert
}

/** One line of RFC 4180 CSV that is safe to open in a spreadsheet. Objects become JSON. */
export function csvLine(values: unknown[]): string {
  return `${values.map(csvCell).join(',')}\r\n`
}

import { createHash } from 'node:crypto'
import { quoted, ValueProblem } from '../problems.ts'

/** An id as the platform spells it, whatever a spreadsheet or pandas has done to it since. */
export function readId(cell: string): string | undefined {
  // ="007" and '007 are the two ways to keep a spreadsheet from taking text for a number.
  const id = cell.trim().replace(/^="(.*)"$|^'(\d+)$/, '$1$2')
  if (/^(|nan|null|#n\/a)$/i.test(id)) return undefined

  // With neither a point nor a sign, as in 1e10, it is a hexadecimal id.
  const [, whole, fraction = '', exponent] = /^(\d)(?:[.,](\d+)e\+?|e\+)(\d+)$/i.exec(id) ?? []
  if (exponent === undefined) return id.replace(/^(\d+)\.0$/, '$1')
  const digits = Number(exponent)
  if (digits < 15 && fraction.length >= digits && !/[1-9]/.test(fraction.slice(digits))) {
    return whole + fraction.slice(0, digits)
  }
  throw new ValueProblem(
    `${quoted(id)} was rounded by a spreadsheet and its last digits are lost; export the column again as text`,
  )
}

/** An id for a review that has none, the same each time that review is imported. */
export function deriveId(parts: unknown[]): string {
  return `v1-${createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 32)}`
}

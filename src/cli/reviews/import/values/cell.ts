/** How spreadsheets, pandas, R and databases write "no value" in a column that is not free text. */
const NO_VALUE = /^(|-+|—|n\/?a|#n\/a|nan|nat|null|none|undefined|\\n|없음|なし)$/i

/** A number, date or flag with full-width digits and odd spaces made plain; undefined if there is none. */
export function plainValue(cell: string): string | undefined {
  const value = cell
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim()
  return NO_VALUE.test(value) ? undefined : value
}

import { strToU8, zipSync } from 'fflate'

const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;')

/**
 * An xlsx file laid out as Excel saves one. `sheets` maps names to rows. A cell is text, a number, null,
 * `{ number: '1E+17' }` for a number's exact spelling, or `{ shared: '<t>…</t>' }` for a string's own XML.
 */
export function workbook(sheets, { from1904 = false } = {}) {
  const strings = []
  const cell = (value, column, line) => {
    if (value === null) return ''
    const reference = String.fromCharCode(65 + column) + line
    const number = typeof value === 'number' ? value : value.number
    if (number !== undefined) return `<c r="${reference}"><v>${number}</v></c>`
    strings.push(`<si>${value.shared ?? `<t xml:space="preserve">${escaped(value)}</t>`}</si>`)
    return `<c r="${reference}" t="s"><v>${strings.length - 1}</v></c>`
  }
  const row = (cells, index) =>
    cells.length === 0
      ? ''
      : `<row r="${index + 1}">${cells.map((value, at) => cell(value, at, index + 1)).join('')}</row>`

  const names = Object.keys(sheets)
  const each = (write) => names.map(write).join('')
  const parts = {
    'xl/workbook.xml': `<workbook xmlns:r="r"><workbookPr date1904="${Number(from1904)}"/><sheets>${each(
      (name, n) => `<sheet name="${name}" sheetId="${n + 1}" r:id="rId${n}"/>`,
    )}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each(
      (_, n) => `<Relationship Id="rId${n}" Target="worksheets/sheet${n}.xml"/>`,
    )}</Relationships>`,
  }
  for (const [n, name] of names.entries()) {
    parts[`xl/worksheets/sheet${n}.xml`] =
      `<worksheet><sheetData>${sheets[name].map(row).join('')}</sheetData></worksheet>`
  }
  parts['xl/sharedStrings.xml'] = `<sst>${strings.join('')}</sst>`
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)]))),
  )
}

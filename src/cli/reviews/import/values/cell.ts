/** How spreadsheets, pandas, R and databases write "no value" in a column that is not free text. */
const NO_VALUE = /^(|-+|—|n\/?a|<na>|nan|nat|null|none|undefined|\\n|없음|なし)$/i
/** What a spreadsheet shows where a formula failed, in its commonest languages. */
const FORMULA_ERROR =
  /^#(n\/?[advb]|н\/д|(div\/0|value|ref|num|null|error|spill|wert|valeur|¡valor|bezug|знач)!|(name|nom|имя)\?)$/i
const PYTHON_STRING = String.raw`u?(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")`
const PYTHON_LIST = new RegExp(String.raw`^\[(?:${PYTHON_STRING}(?:,\s*${PYTHON_STRING})*)?\]$`)
/** A reply or an author that pandas has written as a dict: {'id': 1, 'body': 'Sorry'}. */
const IN_DICT = new RegExp(
  String.raw`^\{(?=['"]\w+['"]: ?).*?(?<=[{ ,])['"](?:body|text|comment|content|snippet|name|displayName)['"]: ?(${PYTHON_STRING}).*\}$`,
)
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' }

/** A number, date or flag with full-width digits and odd spaces made plain; undefined if there is none. */
export function plainValue(cell: string): string | undefined {
  const value = cell
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim()
  return NO_VALUE.test(value) || isFormulaError(value) ? undefined : value
}

export function isFormulaError(cell: string): boolean {
  return FORMULA_ERROR.test(cell.trim())
}

/** Scrapy's selectors return a page's text in pieces, some of them only the space between tags. */
export function joinPieces(pieces: string[]): string {
  const filled = pieces.map((piece) => piece.trim()).filter(Boolean)
  return new Set(filled).size === 1 ? (filled[0] ?? '') : filled.join('\n')
}

/** Such pieces as pandas writes them into a cell: ['Hot soup', 'Nice yard'], or a dict's text. Any other cell stays. */
export function unlisted(cell: string): string {
  if (!/^[[{]/.test(cell) || cell.length > 100_000) return cell
  const strings = PYTHON_LIST.test(cell) ? cell : cell.endsWith('}') && IN_DICT.exec(cell)?.[1]
  if (!strings) return cell
  const pieces = strings.match(new RegExp(PYTHON_STRING, 'g')) ?? []
  return joinPieces(
    pieces.map((piece) =>
      piece
        .replace(/^u?.|.$/g, '')
        .replace(/\\(?:x([\da-f]{2})|u([\da-f]{4})|(.))/g, (_, byte, unit, letter) =>
          letter ? (ESCAPES[letter] ?? letter) : String.fromCharCode(Number.parseInt(byte ?? unit, 16)),
        ),
    ),
  )
}

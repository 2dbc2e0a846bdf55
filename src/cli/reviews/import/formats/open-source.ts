import type { ColumnMap } from '../columns.ts'
import { FileProblem } from '../problems.ts'
import { openDelimited } from './delimited.ts'
import { readStart } from './encoding.ts'
import { openJson, openNdjson } from './json.ts'
import type { RecordSource } from './records.ts'
import { openTextFile } from './text-file.ts'
import { openXlsx } from './xlsx.ts'
import { openXmlFeed } from './xml.ts'

export interface SourceOptions {
  map: ColumnMap
  encoding?: string
  sheet?: string
}

/** Files that get mistaken for a readable one, by their first bytes. */
const UNREADABLE: [hex: string, advice: string][] = [
  ['d0cf11e0', 'an old .xls workbook, or one with a password. Save it as xlsx or CSV, with no password'],
  ['1f8b', 'compressed with gzip. Unpack it first'],
  ['25504446', 'a PDF. Export the reviews as CSV, JSON or xlsx'],
]

/** Opens a file by what is in it, since names lie: tools save TSV as .csv and NDJSON as .json. */
export async function openSource(path: string, options: SourceOptions): Promise<RecordSource> {
  const start = (await readStart(path)).toString('hex')
  if (start.startsWith('504b0304')) return openXlsx(path, options.map, options.sheet)
  const unreadable = UNREADABLE.find(([hex]) => start.startsWith(hex))
  if (unreadable) throw new FileProblem(`The file is ${unreadable[1]}.`)

  const file = await openTextFile(path, options.encoding)
  const { head, encoding } = file
  if (/^\s*(<\?xml[^>]*>\s*)?<items>/.test(head)) return { ...(await openXmlFeed(file)), encoding }
  if (/^\s*<(\?xml|!doctype|html|table)/i.test(head)) {
    throw new FileProblem('The file is HTML or XML. Open it in a spreadsheet and save it as xlsx or CSV.')
  }
  if (isNdjson(head)) return { ...(await openNdjson(file, options.map)), encoding }
  if (/^\s*(\/\/.*\s*|```.*\s*)?(\{\s*["'}]|\[\s*[[\]{])/.test(head)) {
    return { ...(await openJson(file, options.map)), encoding }
  }
  return { ...(await openDelimited(file, options.map)), encoding }
}

/** The first line is a whole object; or it is torn, and is not the opening of a list that the second is in. */
function isNdjson(head: string): boolean {
  const [first = '', second] = head.trim().split(/\s*[\r\n]\s*/, 2)
  if (second === undefined || first.startsWith('[')) return false
  return isWholeObject(first) || (isWholeObject(second) && !/[[,:]$/.test(first))
}

function isWholeObject(line: string): boolean {
  try {
    return line.startsWith('{') && Boolean(JSON.parse(line.replaceAll('NaN', 'null')))
  } catch {
    return false
  }
}

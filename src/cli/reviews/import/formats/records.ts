const MAX_NAMES = 5000

export interface Encoding {
  name: string
  /** Whether U+FFFD in the text stands for bytes that could not be decoded, and was not in the file. */
  lossy: boolean
  /** Some of the text, where the encoding was worked out from it, for the user to check. */
  evidence?: string
}

/** Lines of the file that could not be split into values. */
export interface BrokenRecord {
  line: number
  problem: string
}

/** A row or a JSON object: its values by column name, as text, and the line on which it starts. */
export interface WholeRecord {
  line: number
  values: Map<string, string>
  /** The names whose values were inside a JSON list. */
  listed?: Set<string>
}

export type FileRecord = WholeRecord | BrokenRecord

/** What every format is read into. `records` streams the file from its start each time it is called. */
export interface RecordSource {
  format: string
  encoding?: Encoding
  names: string[]
  /** Those of `names` whose values were always inside a JSON list. */
  listedNames?: string[]
  isScrapyFeed?: boolean
  /** The first row of a table that has no header. Its columns are then named "1", "2" and so on. */
  headerless?: string[]
  records(): AsyncIterable<FileRecord>
  /** Workbooks from old Macs count days from 1904 and not from 1900. */
  countsFrom1904?: boolean
}

/** Objects leave out what they lack, so the first owner's reply may be the file's last key. */
export async function collectNames(
  records: AsyncIterable<FileRecord>,
): Promise<{ names: string[]; listedNames: string[] }> {
  const alwaysListed = new Map<string, boolean>()
  for await (const record of records) {
    if ('problem' in record || alwaysListed.size > MAX_NAMES) continue
    for (const name of record.values.keys()) {
      if (alwaysListed.get(name) !== false) alwaysListed.set(name, Boolean(record.listed?.has(name)))
    }
  }
  const names = [...alwaysListed.keys()]
  return { names, listedNames: names.filter((name) => alwaysListed.get(name)) }
}

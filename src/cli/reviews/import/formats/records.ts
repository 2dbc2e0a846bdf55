import type { Encoding } from './encoding.ts'

/** Lines of the file that could not be split into values. */
export interface BrokenRecord {
  line: number
  problem: string
}

/** A row or a JSON object: its values by column name, as text, and the line on which it starts. */
export type FileRecord = { line: number; values: Map<string, string> } | BrokenRecord

/** What every format is read into. `records` streams the file from its start each time it is called. */
export interface RecordSource {
  format: string
  encoding?: Encoding
  names: string[]
  records(): AsyncIterable<FileRecord>
  /** Workbooks from old Macs count days from 1904 and not from 1900. */
  countsFrom1904?: boolean
}

import { listFiles, REJECTED, SPOOL_VERSION } from './folder.ts'
import { fs, path } from './node.ts'

export interface RejectedEntry {
  code: string
  message: string
  entry: Record<string, unknown>
  rejectedAt?: string
}

export interface RejectedFile {
  entries: (RejectedEntry & { line: number })[]
  /** Lines that an edit has broken. */
  unreadable: { line: number; text: string; problem: string }[]
}

/** Plain NDJSON with no checksum, since a person may correct an entry before sending it again. */
export function toRejectedLine({
  code,
  message,
  entry,
  rejectedAt = new Date().toISOString(),
}: RejectedEntry): string {
  return `${JSON.stringify({ version: SPOOL_VERSION, rejectedAt, code, message, entry })}\n`
}

export function listRejectedFiles(dir: string): string[] {
  const files = listFiles(path().join(dir, REJECTED)).map((file) => file.path)
  // Editors leave backups and hidden companions beside a file.
  return files.filter((file) => /^[^.#~].*\.ndjson$/.test(path().basename(file)))
}

/** Editors on Windows may add a byte-order mark, or save as UTF-16. */
function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le'
  return (first === 0xfe && second === 0xff) || first === 0 ? 'utf-16be' : 'utf-8'
}

function parseLine(text: string): RejectedEntry {
  const { version, rejectedAt, code, message, entry } = JSON.parse(text) ?? {}
  if (version !== SPOOL_VERSION) throw new Error(`"version" must be ${SPOOL_VERSION}`)
  if (typeof entry !== 'object' || entry === null) throw new Error('"entry" must be an object')
  return { rejectedAt, code: String(code), message: String(message), entry }
}

export function readRejectedFile(file: string): RejectedFile {
  const bytes = fs().readFileSync(file)
  let content: string
  try {
    content = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes)
  } catch {
    throw new Error(`${file} is not valid UTF-8 or UTF-16. Save it as UTF-8.`)
  }
  const result: RejectedFile = { entries: [], unreadable: [] }
  content.split(/\r\n?|\n/).forEach((text, index) => {
    if (text.trim() === '') return
    try {
      result.entries.push({ ...parseLine(text.trim()), line: index + 1 })
    } catch (error) {
      const problem = `each line must be one JSON record: ${(error as Error).message}`
      result.unreadable.push({ line: index + 1, text, problem })
    }
  })
  return result
}

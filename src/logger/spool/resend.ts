import type { LogEntry } from '../../../supabase/functions/_shared/contract/log-entry.ts'
import { createLogger } from '../create-logger.ts'
import type { LoggerOptions } from '../options.ts'
import { FILE_MODE } from './folder.ts'
import { fs } from './node.ts'
import { listRejectedFiles, type RejectedFile, readRejectedFile, toRejectedLine } from './rejected.ts'

type Destination = Pick<LoggerOptions, 'url' | 'key' | 'flushTimeoutMs'>

export interface Resent {
  delivered: number
  /** Rejected again, and kept with the new reason. */
  rejected: number
  problems: string[]
}

/** Renames the file, so that a running logger starts a new one rather than append to this. */
function take(file: string): string {
  const taken = file.replace(
    /(?:\.resent-\w+)?\.ndjson$/,
    `.resent-${crypto.randomUUID().slice(0, 8)}.ndjson`,
  )
  fs().renameSync(file, taken)
  return taken
}

function replace(file: string, lines: string[]): void {
  if (lines.length === 0) {
    fs().rmSync(file, { force: true })
    return
  }
  fs().writeFileSync(`${file}.new`, lines.join(''), { mode: FILE_MODE, flush: true })
  fs().renameSync(`${file}.new`, file)
}

/** Returns the lines for the entries that are rejected again. */
async function sendAgain(entries: RejectedFile['entries'], destination: Destination): Promise<string[]> {
  const again: string[] = []
  const logger = createLogger({
    ...destination,
    maxBufferBytes: Number.MAX_SAFE_INTEGER,
    onError: () => {},
    onDrop: ({ entry, code = '', message }) => entry && again.push(toRejectedLine({ entry, code, message })),
  })
  for (const { entry } of entries) logger.log(entry as LogEntry)
  if (!(await logger.close()))
    throw new Error(`Could not resend: ${logger.stats().lastError ?? 'no reply in time'}`)
  return again
}

/** Sends the rejected entries again. A file changes only once the server has answered for all of it. */
export async function resendRejected(dir: string, destination: Destination): Promise<Resent> {
  const resent: Resent = { delivered: 0, rejected: 0, problems: [] }
  for (const file of listRejectedFiles(dir).map(take)) {
    let content: RejectedFile
    try {
      content = readRejectedFile(file)
    } catch (error) {
      resent.problems.push((error as Error).message)
      continue
    }
    const again = await sendAgain(content.entries, destination)
    replace(file, [...content.unreadable.map(({ text }) => `${text}\n`), ...again])
    resent.delivered += content.entries.length - again.length
    resent.rejected += again.length
    for (const [index, { problem }] of content.unreadable.entries()) {
      resent.problems.push(`${file}:${index + 1}: ${problem}`)
    }
  }
  return resent
}

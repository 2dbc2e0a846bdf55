import { DAMAGED, listFiles, listSegments, type Segment, SPOOL_VERSION } from './folder.ts'
import { fs, isMissing, path } from './node.ts'
import { type OwnerState, ownerState } from './owner.ts'
import { parseRecords } from './records.ts'
import { listRejectedFiles, type RejectedEntry, readRejectedFile } from './rejected.ts'

export interface WaitingFile {
  file: string
  bytes: number
  modifiedAt: string
  owner: OwnerState
  /** Null for a file of a newer version. */
  entries: number | null
  damaged: number | null
}

export interface RejectedList {
  items: (RejectedEntry & { file: string; line: number })[]
  /** Files and lines that could not be read, each with its place and cause. */
  problems: string[]
}

export interface SpoolSummary {
  waiting: WaitingFile[]
  rejected: number
  damagedFiles: string[]
  problems: string[]
}

function describeSegment(segment: Segment): WaitingFile[] {
  try {
    const isKnown = segment.version === SPOOL_VERSION
    const records = isKnown ? parseRecords(fs().readFileSync(segment.path, 'utf8')) : undefined
    return [
      {
        file: path().basename(segment.path),
        bytes: segment.bytes,
        modifiedAt: new Date(segment.modifiedAt).toISOString(),
        owner: ownerState(segment.owner),
        entries: records?.whole.length ?? null,
        damaged: records?.damaged.length ?? null,
      },
    ]
  } catch (error) {
    // It was delivered a moment ago.
    if (isMissing(error)) return []
    throw error
  }
}

export function listRejected(dir: string): RejectedList {
  const list: RejectedList = { items: [], problems: [] }
  for (const file of listRejectedFiles(dir)) {
    try {
      const { entries, unreadable } = readRejectedFile(file)
      for (const entry of entries) list.items.push({ ...entry, file })
      for (const { line, problem } of unreadable) list.problems.push(`${file}:${line}: ${problem}`)
    } catch (error) {
      list.problems.push((error as Error).message)
    }
  }
  return list
}

/** What a spool folder holds. It changes nothing, so it is safe beside running loggers. */
export function summarizeSpool(dir: string): SpoolSummary {
  const { items, problems } = listRejected(dir)
  return {
    waiting: listSegments(dir).flatMap(describeSegment),
    rejected: items.length,
    damagedFiles: listFiles(path().join(dir, DAMAGED)).map((file) => file.path),
    problems,
  }
}

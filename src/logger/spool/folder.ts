import { fs, isMissing, path } from './node.ts'

export const SPOOL_VERSION = 1
export const REJECTED = 'rejected'
export const DAMAGED = 'damaged'
export const CLOCKS = 'clocks'

export interface SpoolFile {
  path: string
  bytes: number
  modifiedAt: number
}

/** A file of records, named `<id>.<owner>.v<version>.spool`. Ids sort by age. */
export interface Segment extends SpoolFile {
  owner: string
  version: number
}

const SEGMENT_ENDING = /\.([\w-]+)\.v(\d+)\.spool$/

export function segmentPath(dir: string, id: string, owner: string): string {
  return path().join(dir, `${id}.${owner}.v${SPOOL_VERSION}.spool`)
}

export function withOwner(segment: string, owner: string): string {
  return segment.replace(SEGMENT_ENDING, `.${owner}.v$2.spool`)
}

/** The files in a folder, by name. Other processes may remove any of them at any moment. */
export function listFiles(dir: string): SpoolFile[] {
  let names: string[]
  try {
    names = fs().readdirSync(dir)
  } catch (error) {
    if (isMissing(error)) return []
    throw error
  }
  return names.sort().flatMap((name) => {
    const file = path().join(dir, name)
    const stats = fs().statSync(file, { throwIfNoEntry: false })
    return stats?.isFile() ? [{ path: file, bytes: stats.size, modifiedAt: stats.mtimeMs }] : []
  })
}

export function listSegments(dir: string): Segment[] {
  return listFiles(dir).flatMap((file) => {
    const [, owner, version] = SEGMENT_ENDING.exec(file.path) ?? []
    return owner ? [{ ...file, owner, version: Number(version) }] : []
  })
}

export function totalBytes(files: SpoolFile[]): number {
  return files.reduce((total, file) => total + file.bytes, 0)
}

/** Entries describe customers' accounts, so only the scraper's own user may read them. */
export function makeFolder(dir: string): void {
  if (fs().existsSync(dir)) return
  // Not `recursive`, which never returns for a path under /proc.
  if (path().dirname(dir) !== dir) makeFolder(path().dirname(dir))
  try {
    fs().mkdirSync(dir, { mode: 0o700 })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
  }
}

export const FILE_MODE = 0o600

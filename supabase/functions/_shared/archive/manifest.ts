import { z } from 'zod'
import { describeIssues, timestamp } from '../contract/fields.ts'
import { operationStatus } from '../contract/log-entry.ts'
import type { ArchiveBucket } from './bucket.ts'
import { DamagedArchive } from './damaged-archive.ts'
import { type ArchiveKey, manifestPath, ROOT_FOLDER } from './layout.ts'

export const FORMAT_VERSION = 1

const archiveFile = z.object({
  path: z.string(),
  rows: z.int().positive(),
  bytes: z.int().positive(),
  sha256: z.string().regex(/^[0-9a-f]{64}$/),
  firstCreatedAt: timestamp,
  lastCreatedAt: timestamp,
})

const manifest = z
  .object({
    formatVersion: z.literal(FORMAT_VERSION, `must be ${FORMAT_VERSION}; another needs a newer ReviewOps`),
    month: z.string(),
    status: operationStatus,
    rows: z.int().nonnegative(),
    files: z.array(archiveFile),
  })
  .refine(({ rows, files }) => rows === countRows(files), { path: ['rows'], error: "is not the files' sum" })

export type ArchiveFile = z.output<typeof archiveFile>

export interface Manifest extends ArchiveKey {
  formatVersion: typeof FORMAT_VERSION
  rows: number
  files: ArchiveFile[]
}

function countRows(files: ArchiveFile[]): number {
  return files.reduce((sum, file) => sum + file.rows, 0)
}

/** Undefined when there is none: the archive is unfinished or expired, or was never begun. */
export async function readManifest(bucket: ArchiveBucket, key: ArchiveKey): Promise<Manifest | undefined> {
  const path = manifestPath(key)
  const bytes = await bucket.download(path)
  if (!bytes) return undefined
  let value: unknown
  try {
    value = JSON.parse(new TextDecoder().decode(bytes))
  } catch {
    throw new DamagedArchive(path, 'is not JSON')
  }
  const { data, error } = manifest.safeParse(value)
  if (error) throw new DamagedArchive(path, `cannot be read: ${describeIssues(error)}`)
  if (manifestPath(data) !== path) throw new DamagedArchive(path, `belongs at ${manifestPath(data)}`)
  return data
}

/** Stores the manifest, and reads it back. */
export async function writeManifest(
  bucket: ArchiveBucket,
  { month, status }: ArchiveKey,
  files: ArchiveFile[],
): Promise<void> {
  const written = manifest.parse({
    formatVersion: FORMAT_VERSION,
    month,
    status,
    rows: countRows(files),
    files,
  })
  const path = manifestPath(written)
  await bucket.upload(path, new TextEncoder().encode(JSON.stringify(written, null, 2)), 'application/json')
  if (JSON.stringify(await readManifest(bucket, written)) !== JSON.stringify(written)) {
    throw new DamagedArchive(path, 'did not read back as it was written')
  }
}

/** Every archive that may be in the bucket, oldest first. */
async function listArchiveKeys(bucket: ArchiveBucket): Promise<ArchiveKey[]> {
  const months = (await bucket.list(ROOT_FOLDER)).flatMap((path) => /\/(\d{4}-\d\d)$/.exec(path)?.[1] ?? [])
  return months.sort().flatMap((month) => operationStatus.options.map((status) => ({ month, status })))
}

/** The manifests of the finished archives that `wanted` picks, oldest first. It needs no database. */
export async function listManifests(
  bucket: ArchiveBucket,
  wanted: (key: ArchiveKey) => boolean = () => true,
): Promise<Manifest[]> {
  const manifests: Manifest[] = []
  for (const key of (await listArchiveKeys(bucket)).filter(wanted)) {
    const found = await readManifest(bucket, key)
    if (found) manifests.push(found)
  }
  return manifests
}

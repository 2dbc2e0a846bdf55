import process from 'node:process'
import { createAdminClient } from '@supabase/server/core'
import type { SupabaseClient } from '@supabase/supabase-js'
import { ApiError } from '../contract/api-error.ts'
import type { ImageType, signedUpload } from '../contract/files.ts'
import type { Infer } from '../contract/route.ts'
import { call, SERVICE } from '../postgres/database.ts'

const BUCKETS = ['screenshots', 'review-photos'] as const
export type Bucket = (typeof BUCKETS)[number]

type Storage = SupabaseClient['storage']

export type SignedUpload = Infer<typeof signedUpload>

const EXTENSIONS: Record<ImageType, string> = {
  'image/png': 'png',
  'image/jpeg': 'jpg',
  'image/webp': 'webp',
}

/** The most that Storage deletes in one call. */
const PAGE_SIZE = 1000

export function storageFailed(cause: Error): ApiError {
  console.error('Storage failed:', cause.message)
  return new ApiError('STORAGE_FAILED', `Storage failed: ${cause.message}`)
}

/** Under `supabase start`, and when self-hosted, the functions reach Storage at an address that callers cannot. */
export function publicUrl(url: string): string {
  const { REVIEWOPS_PUBLIC_URL: origin } = process.env
  if (!origin) return url
  const { pathname, search } = new URL(url)
  return origin.replace(/\/$/, '') + pathname + search
}

/** A URL that takes one new file in `folder`. The name is ours, so that no caller's text is in a path. */
export async function signUpload(
  storage: Storage,
  bucket: Bucket,
  folder: string,
  contentType: ImageType,
): Promise<SignedUpload> {
  const path = `${folder}/${crypto.randomUUID()}.${EXTENSIONS[contentType]}`
  const { data, error } = await storage.from(bucket).createSignedUploadUrl(path)
  if (error) throw storageFailed(error)
  return { bucket, path, url: publicUrl(data.signedUrl) }
}

async function remove(bucket: Bucket, files: { path: string }[]): Promise<number> {
  if (files.length === 0) return 0
  const paths = files.map((file) => file.path)
  const { data, error } = await createAdminClient().storage.from(bucket).remove(paths)
  if (error) throw storageFailed(error)
  return data.length
}

/** Deletes a page of an organization's files from each bucket. `sweepFiles` finds any that are left. */
export async function removeOrganizationFiles(organizationId: string): Promise<void> {
  for (const bucket of BUCKETS) {
    const args = { bucket, folder: organizationId, pageSize: PAGE_SIZE }
    await remove(bucket, await call<{ path: string }>(SERVICE, 'private.list_files', args))
  }
}

/** Deletes a page of old screenshots and of deleted organizations' files, and counts them. */
export async function sweepFiles(): Promise<number> {
  const expired = await call<{ bucket: Bucket; path: string }>(SERVICE, 'private.expired_files', {
    pageSize: PAGE_SIZE,
  })
  let removed = 0
  for (const bucket of BUCKETS) {
    const inBucket = expired.filter((file) => file.bucket === bucket)
    removed += await remove(bucket, inBucket)
  }
  return removed
}

import { createAdminClient, createContextClient, extractCredentials } from '@supabase/server/core'
import type { SupabaseClient } from '@supabase/supabase-js'
import { type Context, Hono } from 'hono'
import { newPhoto, screenshotQuery } from '../../_shared/file-requests.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import { bodyOf, found, idOf, queryOf } from '../../_shared/http/validate.ts'
import { type Sql, transact } from '../../_shared/postgres/database.ts'
import { type Bucket, publicUrl, signUpload, storageFailed } from '../../_shared/storage/files.ts'

const DOWNLOAD_SECONDS = 600

/** Storage as the caller, so that its policies decide. A log entry can name any path at all. */
function storageOf(c: Context<CallerEnv>): SupabaseClient['storage'] {
  if (c.var.caller.role === 'service_role') return createAdminClient().storage
  return createContextClient({ auth: { token: extractCredentials(c.req.raw).token } }).storage
}

/** A URL for each path that exists and that the caller may read. */
async function signDownloads(
  c: Context<CallerEnv>,
  bucket: Bucket,
  paths: string[],
): Promise<Map<string | null, string | null>> {
  if (paths.length === 0) return new Map()
  const { data, error } = await storageOf(c).from(bucket).createSignedUrls(paths, DOWNLOAD_SECONDS)
  if (error) throw storageFailed(error)
  return new Map(
    data
      .filter((file) => !file.error)
      .map((file) => [file.path, file.signedUrl && publicUrl(file.signedUrl)]),
  )
}

/** The folder is the link between a review and its photos, so that no row can point at a missing file. */
async function photoFolder(sql: Sql, reviewId: string): Promise<{ folder: string; organizationId: string }> {
  const [review] = await sql.select<{ folder: string; organizationId: string }>(
    `select organization_id, organization_id || '/' || id as folder from public.reviews where id = $1`,
    [reviewId],
  )
  return found(review, `review ${reviewId}`)
}

export const fileRoutes = new Hono<CallerEnv>()

fileRoutes.get('/screenshots', async (c) => {
  const { path } = queryOf(c, screenshotQuery)
  const urls = await signDownloads(c, 'screenshots', [path])
  return c.json({ path, url: found(urls.get(path), `screenshot ${path}`) })
})

fileRoutes.get('/reviews/:id/photos', async (c) => {
  const reviewId = idOf(c)
  const photos = await transact(c.var.caller, async (sql) => {
    const { folder } = await photoFolder(sql, reviewId)
    return sql.call<{ path: string }>('private.list_files', { bucket: 'review-photos', folder })
  })
  const paths = photos.map((photo) => photo.path)
  const urls = await signDownloads(c, 'review-photos', paths)
  const items = photos.map((photo) => ({ ...photo, url: urls.get(photo.path) })).filter((photo) => photo.url)
  return c.json({ items, nextCursor: null })
})

fileRoutes.post('/reviews/:id/photos', async (c) => {
  const reviewId = idOf(c)
  const { contentType } = await bodyOf(c, newPhoto)
  const folder = await transact(c.var.caller, async (sql) => {
    const { folder, organizationId } = await photoFolder(sql, reviewId)
    await sql.call('private.require_role', { organizationId, atLeast: 'member' })
    return folder
  })
  // Checked just above. A staff admin passes that check, though not the bucket's policy.
  return c.json(await signUpload(createAdminClient().storage, 'review-photos', folder, contentType))
})

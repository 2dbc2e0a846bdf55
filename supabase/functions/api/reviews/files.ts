import { createAdminClient, createContextClient, extractCredentials } from '@supabase/server/core'
import type { SupabaseClient } from '@supabase/supabase-js'
import type { Context } from 'hono'
import type { fileRoutes, photo } from '../../_shared/contract/files.ts'
import type { Infer } from '../../_shared/contract/route.ts'
import type { CallerEnv } from '../../_shared/http/authenticate.ts'
import type { Handlers } from '../../_shared/http/serve.ts'
import { found } from '../../_shared/http/validate.ts'
import { type Sql, transact } from '../../_shared/postgres/database.ts'
import { type Bucket, publicUrl, signUpload, storageFailed } from '../../_shared/storage/files.ts'

type StoredPhoto = Omit<Infer<typeof photo>, 'url'>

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

export const fileHandlers: Handlers<typeof fileRoutes> = {
  'GET api/screenshots': async ({ query: { path } }, c) => {
    const urls = await signDownloads(c, 'screenshots', [path])
    return { path, url: found(urls.get(path) ?? undefined, `screenshot ${path}`) }
  },

  'GET api/reviews/:id/photos': async ({ caller, params }, c) => {
    const photos = await transact(caller, async (sql) => {
      const { folder } = await photoFolder(sql, params.id)
      return sql.call<StoredPhoto>('private.list_files', { bucket: 'review-photos', folder })
    })
    const paths = photos.map((photo) => photo.path)
    const urls = await signDownloads(c, 'review-photos', paths)
    const items = photos.flatMap((photo) => {
      const url = urls.get(photo.path)
      return url ? [{ ...photo, url }] : []
    })
    return { items, nextCursor: null }
  },

  'POST api/reviews/:id/photos': async ({ caller, params, body }) => {
    const folder = await transact(caller, async (sql) => {
      const { folder, organizationId } = await photoFolder(sql, params.id)
      await sql.call('private.require_role', { organizationId, atLeast: 'member' })
      return folder
    })
    // Checked just above. A staff admin passes that check, though not the bucket's policy.
    return signUpload(createAdminClient().storage, 'review-photos', folder, body.contentType)
  },
}

// Where the Storage of @supabase/lite differs from hosted's in a way that supabase-js or a bucket notices.
import { buffer } from 'node:stream/consumers'
import type { Context, Next } from 'hono'
import { type Fetch, postAs } from './fetch-api.ts'
import { listFolder } from './folder-listing.ts'

const BASE = '/storage/v1'

interface StorageService {
  repo: { findBucketById(id: string): Promise<{ allowed_mime_types: string[] | null } | null> }
  uploadInternal(
    bucket: string,
    path: string,
    body: Uint8Array | AsyncIterable<Uint8Array>,
    options: { contentType?: string; contentLength?: number },
    ...rest: unknown[]
  ): Promise<unknown>
}

/** Middleware for lite, which knows no `image/*` and takes a body with no Content-Length to be small. */
export async function enforceBucketLimits(context: Context, next: Next): Promise<void> {
  // This service object lives for one request.
  const service: StorageService = context.get('storageService')
  const upload = service.uploadInternal.bind(service)
  const findBucket = service.repo.findBucketById.bind(service.repo)
  service.uploadInternal = async (bucketId, path, body, options, ...rest) => {
    const type = options.contentType ?? ''
    service.repo.findBucketById = async (id) => {
      const bucket = await findBucket(id)
      if (bucket?.allowed_mime_types?.includes(type.replace(/\/.*/, '/*')))
        bucket.allowed_mime_types.push(type)
      return bucket
    }
    const bytes = body instanceof Uint8Array ? body : await buffer(body)
    return upload(bucketId, path, bytes, { ...options, contentLength: bytes.length }, ...rest)
  }
  await next()
}

/** supabase-js reads a signed address from another field than lite's, and relative to /storage/v1. */
async function renameSignedUrl(answer: Response, field: string): Promise<Response> {
  if (!answer.ok) return answer
  const { signedUrl, ...rest } = await answer.json()
  return Response.json({ ...rest, [field]: signedUrl.slice(BASE.length) })
}

/** lite's route for one file hides its route for many. */
async function signMany(request: Request, lite: Fetch): Promise<Response> {
  const { paths, expiresIn }: { paths: string[]; expiresIn: number } = await request.json()
  const signed = []
  for (const path of paths) {
    const one = postAs(request, `${request.url}/${encodeURI(path)}`, { expiresIn })
    const { signedURL = null, message = null } = await (
      await renameSignedUrl(await lite(one), 'signedURL')
    ).json()
    signed.push({ path, signedURL, error: message })
  }
  return Response.json(signed)
}

export async function serveStorage(request: Request, lite: Fetch): Promise<Response> {
  const route = `${request.method} ${new URL(request.url).pathname.slice(BASE.length)}`
  if (route.startsWith('POST /object/list/')) return listFolder(request, lite)
  if (/^POST \/object\/sign\/[^/]+$/.test(route)) return signMany(request, lite)
  if (route.startsWith('POST /object/sign/')) return renameSignedUrl(await lite(request), 'signedURL')
  if (route.startsWith('POST /object/upload/sign/')) return renameSignedUrl(await lite(request), 'url')
  return lite(request)
}

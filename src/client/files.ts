import type { ImageType } from '../../supabase/functions/_shared/contract/files.ts'
import { ReviewOpsError } from './invoke.ts'
import type { RouteCall } from './route.ts'

/** A PNG, JPEG or WebP of up to 5 MB. */
type Image = Blob | ArrayBuffer | Uint8Array

type Sign = (file: { contentType: ImageType }) => Promise<{ path: string; url: string }>

const UPLOAD_TIMEOUT_MS = 120_000

/** The bytes decide: a screenshot comes with no type, and a file's name can lie. */
async function typeOf(image: Blob): Promise<ImageType> {
  const start = String.fromCharCode(...new Uint8Array(await image.slice(0, 12).arrayBuffer()))
  if (start.startsWith('\x89PNG')) return 'image/png'
  if (start.startsWith('\xff\xd8\xff')) return 'image/jpeg'
  if (start.startsWith('RIFF') && start.endsWith('WEBP')) return 'image/webp'
  throw new ReviewOpsError(415, 'UNSUPPORTED_IMAGE', 'The file is not a PNG, JPEG or WebP image.')
}

async function put(url: string, body: Blob, contentType: ImageType): Promise<void> {
  const signal = AbortSignal.timeout(UPLOAD_TIMEOUT_MS)
  const request = { method: 'PUT', headers: { 'content-type': contentType }, body, signal }
  const response = await fetch(url, request).catch((error: Error) => {
    throw new ReviewOpsError(0, 'UNREACHABLE', `No reply from Storage: ${error.message}`, error)
  })
  const reply: { message?: string } | null = await response.json().catch(() => null)
  if (!response.ok) {
    const message = `Storage refused the file: ${reply?.message ?? response.statusText}`
    throw new ReviewOpsError(response.status, 'UPLOAD_REFUSED', message)
  }
}

async function upload(image: Image, sign: Sign): Promise<{ path: string }> {
  const body = new Blob([image as BlobPart])
  const contentType = await typeOf(body)
  const { path, url } = await sign({ contentType })
  await put(url, body, contentType)
  return { path }
}

export function filesClient(route: RouteCall) {
  return {
    /**
     * Stores a screenshot, with the secret key or a tenant key.
     * @example
     * const { path } = await ops.files.uploadScreenshot(accountId, await page.screenshot())
     * logger.log({ accountId, operationType, status: 'FAILED', screenshotPath: path })
     */
    uploadScreenshot: (accountId: string, image: Image) =>
      upload(image, (file) => route('POST ingest/screenshots')({ accountId, ...file })),
    /** A URL, good for ten minutes, for a log entry's `screenshotPath`. */
    screenshot: (path: string) => route('GET api/screenshots')({ path }),
    uploadPhoto: (reviewId: string, image: Image) =>
      upload(image, (file) => route('POST api/reviews/:id/photos')(reviewId, file)),
    /** A review's photos, newest first. */
    photos: route('GET api/reviews/:id/photos'),
  }
}

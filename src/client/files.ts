import type { Page } from '../../supabase/functions/_shared/contract/paging.ts'
import type { ImageType } from '../../supabase/functions/_shared/file-requests.ts'
import { type Invoke, path, ReviewOpsError } from './invoke.ts'

/** A PNG, JPEG or WebP of up to 5 MB. */
export type Image = Blob | ArrayBuffer | Uint8Array

export interface Photo {
  path: string
  /** Good for ten minutes. */
  url: string
  contentType: string
  bytes: number
  createdAt: string
}

export interface FilesClient {
  /**
   * Stores a screenshot, with the secret key or a tenant key.
   * @example
   * const { path } = await ops.files.uploadScreenshot(accountId, await page.screenshot())
   * logger.log({ accountId, operationType, status: 'FAILED', screenshotPath: path })
   */
  uploadScreenshot(accountId: string, image: Image): Promise<{ path: string }>
  /** A URL, good for ten minutes, for a log entry's `screenshotPath`. */
  screenshot(path: string): Promise<{ path: string; url: string }>
  uploadPhoto(reviewId: string, image: Image): Promise<{ path: string }>
  /** A review's photos, newest first. */
  photos(reviewId: string): Promise<Page<Photo>>
}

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

export function filesClient(invoke: Invoke): FilesClient {
  async function upload(route: string, image: Image, details: object = {}): Promise<{ path: string }> {
    const body = new Blob([image as BlobPart])
    const contentType = await typeOf(body)
    const signed = await invoke<{ path: string; url: string }>('POST', route, { ...details, contentType })
    await put(signed.url, body, contentType)
    return { path: signed.path }
  }
  return {
    uploadScreenshot: (accountId, image) => upload('ingest/screenshots', image, { accountId }),
    screenshot: (screenshotPath) => invoke('GET', 'api/screenshots', { path: screenshotPath }),
    uploadPhoto: (reviewId, image) => upload(path`api/reviews/${reviewId}/photos`, image),
    photos: (reviewId) => invoke('GET', path`api/reviews/${reviewId}/photos`),
  }
}

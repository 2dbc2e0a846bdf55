import type { SupabaseClient } from '@supabase/supabase-js'

const LIST_PAGE = 1000

/** What the archive needs of Storage. Paths are from the bucket's root. */
export interface ArchiveBucket {
  /** Replaces what is there, since a killed call may have left the file behind. */
  upload(path: string, bytes: Uint8Array<ArrayBuffer>, contentType: string): Promise<void>
  /** Undefined when there is no such file. */
  download(path: string): Promise<Uint8Array | undefined>
  /** The paths of up to 1,000 files and folders directly in `folder`. */
  list(folder: string): Promise<string[]>
  remove(paths: string[]): Promise<void>
}

function storageFailure(action: string, error: Error): Error {
  return new Error(`Storage could not ${action}: ${error.message}`, { cause: error })
}

/** The private bucket, through a client that has the secret key. */
export function archiveBucket(supabase: Pick<SupabaseClient, 'storage'>): ArchiveBucket {
  const bucket = supabase.storage.from('archives')
  return {
    async upload(path, bytes, contentType) {
      const { error } = await bucket.upload(path, bytes, { contentType, upsert: true, cacheControl: '0' })
      if (error) throw storageFailure(`store ${path}`, error)
    },
    async download(path) {
      // A copy in the CDN would prove nothing about the file.
      const { data, error } = await bucket.download(path, { cacheNonce: crypto.randomUUID() })
      if (!error) return new Uint8Array(await data.arrayBuffer())
      // Storage tells of a missing file with HTTP 400, and 404 in the body.
      if (error.status === 404 || error.statusCode === '404') return undefined
      throw storageFailure(`read ${path}`, error)
    },
    async list(folder) {
      const { data, error } = await bucket.list(folder, { limit: LIST_PAGE })
      if (error) throw storageFailure(`list ${folder}`, error)
      return data.map(({ name }) => `${folder}/${name}`)
    },
    async remove(paths) {
      const { error } = await bucket.remove(paths)
      if (error) throw storageFailure(`delete ${paths[0]}`, error)
    },
  }
}

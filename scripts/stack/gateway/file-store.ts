import { createHash, randomUUID } from 'node:crypto'
import { copyFile, mkdir, readFile, rename, rm, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { pathToFileURL } from 'node:url'
import type { App } from '@supabase/lite'

type StorageAdapter = NonNullable<App['_storageAdapter']>
type Metadata = Awaited<ReturnType<StorageAdapter['headObject']>>

/** Keeps Storage's bytes on disk; @supabase/lite does not export its own adapter. */
export function fileStore(folder: string): StorageAdapter {
  // Files are named by a hash, so no object name can lead outside the folder or clash with another.
  const pathOf = (bucket: string, key: string): string =>
    join(folder, createHash('sha256').update(`${bucket}\0${key}`).digest('hex'))

  const headObject = async (bucket: string, key: string): Promise<Metadata> => {
    const stored = JSON.parse(await readFile(`${pathOf(bucket, key)}.json`, 'utf8'))
    return { ...stored, lastModified: new Date(stored.lastModified) }
  }
  const deleteObject = async (bucket: string, key: string): Promise<void> => {
    for (const suffix of ['', '.json']) await rm(pathOf(bucket, key) + suffix, { force: true })
  }
  const writeWhole = async (path: string, content: Uint8Array | string): Promise<void> => {
    const draft = join(folder, randomUUID())
    await mkdir(folder, { recursive: true })
    await writeFile(draft, content, { flush: true })
    await rename(draft, path)
  }

  return {
    driver: folder,
    headObject,
    deleteObject,
    async getObject(bucket, key) {
      const body = await readFile(pathOf(bucket, key))
      return { httpStatusCode: 200, metadata: await headObject(bucket, key), body }
    },
    async uploadObject(bucket, key, _version, body, mimetype, cacheControl) {
      const bytes = body instanceof Uint8Array ? body : await buffer(body as AsyncIterable<Uint8Array>)
      const eTag = `"${createHash('md5').update(bytes).digest('hex')}"`
      const size = bytes.length
      const metadata = { mimetype, cacheControl, eTag, size, contentLength: size, lastModified: new Date() }
      await writeWhole(pathOf(bucket, key), bytes)
      await writeWhole(`${pathOf(bucket, key)}.json`, JSON.stringify(metadata))
      return metadata
    },
    async deleteObjects(bucket, keys) {
      for (const key of keys) await deleteObject(bucket, key)
    },
    async copyObject(bucket, key, _version, toBucket, toKey) {
      for (const suffix of ['', '.json']) {
        await copyFile(pathOf(bucket, key) + suffix, pathOf(toBucket, toKey) + suffix)
      }
      return { ...(await headObject(toBucket, toKey)), httpStatusCode: 200 }
    },
    async privateAssetUrl(bucket, key) {
      return pathToFileURL(pathOf(bucket, key)).href
    },
  }
}

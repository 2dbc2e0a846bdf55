import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib'

/** Contents by path from the project's root. They are Latin-1 strings, which give every byte back. */
export type Files = Map<string, string>

export function readProjectFile(folder: string, path: string): string | undefined {
  try {
    return readFileSync(join(folder, path), 'latin1')
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined
    throw new Error(`Could not read ${join(folder, path)}: ${(error as Error).message}`)
  }
}

export function isBinary(content: string): boolean {
  return content.includes('\0')
}

export function digest(content: string): string {
  return createHash('sha256').update(content, 'latin1').digest('hex')
}

/** What is compared and remembered of a file: its text with Unix line ends, or a binary file's digest. */
export function comparable(content: string): string {
  if (!isBinary(content)) return content.replaceAll('\r\n', '\n')
  return /^\0[\da-f]{64}$/.test(content) ? content : `\0${digest(content)}`
}

export function mapFiles(files: Files, change: (content: string, path: string) => string): Files {
  return new Map([...files].map(([path, content]) => [path, change(content, path)]))
}

/** Compressed JSON, in which a Map is `{ entries }`. */
export function pack(value: unknown, quality = 4): Buffer {
  const json = JSON.stringify(value, (_key, each) => (each instanceof Map ? { entries: [...each] } : each))
  // The wide window stores a file once, however many layouts have it.
  const params = { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_LGWIN]: 24 }
  return brotliCompressSync(json, { params })
}

export function unpack<T>(packed: Buffer): T {
  return JSON.parse(brotliDecompressSync(packed).toString(), (_key, each) =>
    Array.isArray(each?.entries) ? new Map(each.entries) : each,
  )
}

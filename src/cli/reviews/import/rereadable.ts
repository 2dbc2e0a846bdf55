import { createReadStream, createWriteStream } from 'node:fs'
import { mkdtemp, rm, stat } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { FileProblem } from './problems.ts'

/** Gives `use` a path that can be read more than once. Standard input ("-") and pipes are first saved to disk. */
export async function withRereadable<T>(path: string, use: (path: string) => Promise<T>): Promise<T> {
  if (path !== '-') {
    const entry = await stat(path).catch((error: NodeJS.ErrnoException) => {
      throw error.code === 'ENOENT' ? new FileProblem(`There is no file ${path}.`) : error
    })
    if (entry.isDirectory()) throw new FileProblem(`${path} is a folder. Name a file in it.`)
    if (entry.isFile()) return use(path)
  }
  const folder = await mkdtemp(join(tmpdir(), 'reviewops-import-'))
  try {
    const copy = join(folder, 'input')
    await pipeline(path === '-' ? process.stdin : createReadStream(path), createWriteStream(copy))
    return await use(copy)
  } finally {
    await rm(folder, { recursive: true, force: true })
  }
}

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'

/** Gives `work` the path of a file that only this user can read, and removes it afterwards. */
export async function withPrivateFile<T>(content: string, work: (path: string) => Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-deploy-'))
  try {
    const path = join(folder, 'content')
    writeFileSync(path, content, { mode: 0o600 })
    return await work(path)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { gunzipSync, gzipSync } from 'node:zlib'

/** A file of a project, by its path from the project's root, with forward slashes. */
export interface ProjectFile {
  path: string
  content: Buffer
  executable?: boolean
}

/** The project travels as one file, since npm leaves .gitignore, .npmrc and the lock file out of a package. */
export const TEMPLATE_NAME = 'template.json.gz'

export function packTemplate(files: ProjectFile[]): Buffer {
  // Latin-1 gives every byte back, and compresses better than base64.
  return gzipSync(
    JSON.stringify(files.map((file) => ({ ...file, content: file.content.toString('latin1') }))),
  )
}

export function readTemplate(): ProjectFile[] {
  const packed = readFileSync(new URL(TEMPLATE_NAME, import.meta.url))
  const files: { path: string; content: string; executable?: boolean }[] = JSON.parse(
    gunzipSync(packed).toString(),
  )
  return files.map((file) => ({ ...file, content: Buffer.from(file.content, 'latin1') }))
}

/** The paths at which `folder` already holds something else. */
export function clashes(folder: string, files: ProjectFile[]): string[] {
  return files
    .filter(
      ({ path, content }) =>
        existsSync(join(folder, path)) && !readFileSync(join(folder, path)).equals(content),
    )
    .map(({ path }) => path)
}

/** Writes the files that are missing, and gives their paths. If any would be overwritten, it writes none. */
export function writeNewFiles(folder: string, files: ProjectFile[]): string[] {
  const taken = clashes(folder, files)
  if (taken.length > 0) {
    throw new Error(
      `Nothing was written, because these files in ${folder} differ from ReviewOps's:\n  ${taken.join('\n  ')}`,
    )
  }
  const missing = files.filter(({ path }) => !existsSync(join(folder, path)))
  for (const { path, content, executable } of missing) {
    mkdirSync(dirname(join(folder, path)), { recursive: true })
    writeFileSync(join(folder, path), content, { flag: 'wx', mode: executable ? 0o755 : 0o644 })
  }
  return missing.map(({ path }) => path)
}

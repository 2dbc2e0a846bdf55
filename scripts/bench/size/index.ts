import { execFileSync } from 'node:child_process'
import { readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { buildSync } from 'esbuild'
import { ROOT } from '../../stack/project.ts'
import { type BenchResult, figure } from '../benchmark.ts'

const kilobytes = (bytes: number): number => figure(bytes / 1000)

function folderBytes(folder: string): number {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) =>
    entry.isFile(),
  )
  return files.reduce((sum, file) => sum + statSync(join(file.parentPath, file.name)).size, 0)
}

function browserBundle(name: string): { minifiedKb: number; gzippedKb: number } {
  const stdin = { contents: `export { ${name} } from './dist/for-bundlers.js'`, resolveDir: ROOT }
  const { outputFiles } = buildSync({ stdin, bundle: true, minify: true, format: 'esm', write: false })
  const code = outputFiles[0]?.contents ?? new Uint8Array()
  return { minifiedKb: kilobytes(code.length), gzippedKb: kilobytes(gzipSync(code).length) }
}

/** What a scraper installs, and what a page that imports the logger or the client downloads. */
export async function run(): Promise<BenchResult> {
  const packed = execFileSync('npm', ['pack', '--dry-run', '--json'], {
    cwd: ROOT,
    encoding: 'utf8',
    stdio: 'pipe',
  })
  return {
    installedKb: {
      package: kilobytes(JSON.parse(packed)[0].unpackedSize),
      library: kilobytes(statSync(join(ROOT, 'dist/index.js')).size),
      zod: kilobytes(folderBytes(join(ROOT, 'node_modules/zod'))),
    },
    logger: browserBundle('createLogger'),
    client: browserBundle('createReviewOps'),
  }
}

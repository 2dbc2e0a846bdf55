import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { build } from 'esbuild'

const ROOT = join(import.meta.dirname, '../..')

/** The console's files by name, for no Supabase project yet: `buildConsole` completes index.html and main.js. */
export async function bundleConsole(): Promise<Record<string, Buffer>> {
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['src/console/main.tsx', 'src/console/icon.svg'],
    outdir: 'assets',
    entryNames: '[name]-[hash]',
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    loader: { '.woff2': 'file', '.svg': 'copy' },
    logLevel: 'warning',
  })
  return Object.fromEntries([
    ['index.html', readFileSync(join(ROOT, 'src/console/index.html'))],
    ...outputFiles.map(({ path, contents }) => [
      basename(path).replace(/^main-.*\.js$/, 'main.js'),
      Buffer.from(contents),
    ]),
  ])
}

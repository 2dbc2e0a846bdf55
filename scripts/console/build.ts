import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { build } from 'esbuild'
import { checkProject, type Project } from './project.ts'

const ROOT = join(import.meta.dirname, '../..')
/** The names that this build gives, so that it never deletes a file of someone else's. */
const BUILT_FILE = /-[A-Z0-9]{8}\.(js|css|woff2|svg)$/

export interface ConsoleBuild extends Project {
  /** dist/console by default, which the local stack serves at /console/. */
  outDir?: string
}

/** Scripts run only from the console's own files, and data goes only to the project. */
function contentSecurityPolicy(url: string | undefined): string {
  const origin = url ? new URL(url).origin : ''
  return [
    "default-src 'self'",
    `connect-src 'self' ${origin} ${origin.replace(/^http/, 'ws')}`.trim(),
    `img-src 'self' data: ${origin}`.trim(),
    "style-src 'self' 'unsafe-inline'",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
  ].join('; ')
}

/** A page that loads during a build never gets half a file. */
function writeWhole(path: string, content: string | Uint8Array): void {
  const partial = `${path}.${process.pid}.partial`
  writeFileSync(partial, content)
  renameSync(partial, path)
}

/** Builds the console into static files, and returns their folder. */
export async function buildConsole({
  outDir = join(ROOT, 'dist/console'),
  ...project
}: ConsoleBuild): Promise<string> {
  checkProject(project)
  const assets = join(outDir, 'assets')
  const { outputFiles } = await build({
    absWorkingDir: ROOT,
    entryPoints: ['src/console/main.tsx', 'src/console/icon.svg'],
    outdir: assets,
    entryNames: '[name]-[hash]',
    bundle: true,
    minify: true,
    write: false,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    loader: { '.woff2': 'file', '.svg': 'copy' },
    define: { SUPABASE_PROJECT: JSON.stringify(project) },
    logLevel: 'warning',
  })

  mkdirSync(assets, { recursive: true })
  for (const file of outputFiles) if (!existsSync(file.path)) writeWhole(file.path, file.contents)

  const names = outputFiles.map((file) => basename(file.path))
  const asset = (pattern: RegExp): string => `assets/${names.find((name) => pattern.test(name))}`
  const page = readFileSync(join(ROOT, 'src/console/index.html'), 'utf8')
    .replace('%POLICY%', contentSecurityPolicy(project.url))
    .replace('%ICON%', asset(/^icon-/))
    .replace('%STYLES%', asset(/^main-.*\.css$/))
    .replace('%SCRIPT%', asset(/^main-.*\.js$/))
  writeWhole(join(outDir, 'index.html'), page)

  for (const name of readdirSync(assets)) {
    if (BUILT_FILE.test(name) && !names.includes(name)) rmSync(join(assets, name), { force: true })
  }
  return outDir
}

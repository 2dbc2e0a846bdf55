import { createHash } from 'node:crypto'
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { bundleConsole } from './bundle.ts'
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
  const { 'index.html': blankPage, 'main.js': code, ...files } = await bundleConsole()
  const script = `const SUPABASE_PROJECT=${JSON.stringify(project)};${code}`
  const hash = createHash('sha256').update(script).digest('hex').slice(0, 8).toUpperCase()
  files[`main-${hash}.js`] = Buffer.from(script)

  mkdirSync(assets, { recursive: true })
  for (const [name, content] of Object.entries(files)) {
    if (!existsSync(join(assets, name))) writeWhole(join(assets, name), content)
  }

  const names = Object.keys(files)
  const asset = (pattern: RegExp): string => `assets/${names.find((name) => pattern.test(name))}`
  const page = String(blankPage)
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

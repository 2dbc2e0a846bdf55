import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { clashes, type ProjectFile } from './template.ts'

export const CONFIG_ADDITIONS = 'supabase/reviewops.config.toml'

const MIGRATION = /^(\d+)_(.+)$/
const CREATED =
  /^\s*create\s+(?:or\s+replace\s+)?(?:table|view|type|function)\s+(?:if\s+not\s+exists\s+)?([\w".]+)/gim

function under(files: ProjectFile[], folder: string): ProjectFile[] {
  return files.filter(({ path }) => path.startsWith(`supabase/${folder}/`) && !path.endsWith('.test.ts'))
}

function migrationsIn(folder: string): string[] {
  const migrations = join(folder, 'supabase/migrations')
  return existsSync(migrations) ? readdirSync(migrations).filter((name) => MIGRATION.test(name)) : []
}

function versionAt(ms: number): string {
  return new Date(ms).toISOString().replace(/\D/g, '').slice(0, 14)
}

/** Ours go after the project's own, which `db push` requires. One that was added before keeps its name. */
function migrations(folder: string, template: ProjectFile[]): ProjectFile[] {
  const present = migrationsIn(folder)
  const newest = Math.max(0, ...present.map((name) => Number.parseInt(name, 10)))
  const ours = under(template, 'migrations')
  const firstAt = Date.now() - ours.length * 1000
  return ours.map((file, i) => {
    const suffix = basename(file.path).replace(MIGRATION, '_reviewops_$2')
    const version = Number(versionAt(firstAt)) > newest ? versionAt(firstAt + i * 1000) : newest + i + 1
    const name = present.find((each) => each.endsWith(suffix)) ?? version + suffix
    return { ...file, path: `supabase/migrations/${name}` }
  })
}

/** Where the project's own _shared has a file of the same name, ours moves to _reviewops. */
function functions(folder: string, template: ProjectFile[]): ProjectFile[] {
  const files = under(template, 'functions')
  if (!clashes(folder, files).some((path) => path.includes('/_shared/'))) return files
  const move = (text: string): string => text.replaceAll('/_shared/', '/_reviewops/')
  return files.map(({ path, content }) => ({
    path: move(path),
    content: Buffer.from(move(content.toString())),
  }))
}

function configAdditions(template: ProjectFile[]): ProjectFile {
  const config = template.find(({ path }) => path === 'supabase/config.toml')?.content.toString() ?? ''
  const sections = config.match(/^\[functions\.[^[]*/gm) ?? []
  const note =
    '# Add these to config.toml. Each function checks its own caller, and a secret key is not a JWT.'
  return { path: CONFIG_ADDITIONS, content: Buffer.from(`${note}\n${sections.join('')}`) }
}

/** The schemas, migrations and functions, placed so that they sit beside those of the project in `folder`. */
export function filesForExistingProject(folder: string, template: ProjectFile[]): ProjectFile[] {
  const schemas = under(template, 'schemas').map((file) => ({
    ...file,
    path: file.path.replace('/schemas/', '/schemas/reviewops/'),
  }))
  return [
    ...schemas,
    ...migrations(folder, template),
    ...functions(folder, template),
    configAdditions(template),
  ]
}

function namesCreatedBy(sql: string): Set<string> {
  const names = [...sql.matchAll(CREATED)].map(([, name = '']) => name.replaceAll('"', '').toLowerCase())
  return new Set(names.map((name) => (name.includes('.') ? name : `public.${name}`)))
}

/** Tables, views, types and functions that the project's migrations and ours both create. */
export function sharedNames(folder: string, template: ProjectFile[]): string[] {
  const theirs = migrationsIn(folder)
    .filter((name) => !name.includes('_reviewops_'))
    .map((name) => readFileSync(join(folder, 'supabase/migrations', name), 'utf8'))
  const ours = namesCreatedBy(
    under(template, 'migrations')
      .map(({ content }) => content)
      .join('\n'),
  )
  return [...namesCreatedBy(theirs.join('\n'))].filter((name) => ours.has(name))
}

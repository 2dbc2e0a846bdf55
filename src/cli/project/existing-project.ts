import { type Files, readProjectFile } from './files.ts'
import { MIGRATIONS, type MigrationNames, migrationsIn } from './migration-names.ts'

export const CONFIG_ADDITIONS = 'supabase/reviewops.config.toml'
export const SHARED = '/_shared/'
/** Where our shared code goes when the project's own _shared has a file of the same name. */
export const SHARED_APART = '/_reviewops/'

const CREATED =
  /^\s*create\s+(?:or\s+replace\s+)?(?:table|view|type|function)\s+(?:if\s+not\s+exists\s+)?([\w".]+)/gim

function configAdditions(full: Files): string {
  const sections = full.get('supabase/config.toml')?.match(/^\[functions\.[^[]*/gm) ?? []
  const note =
    '# Add these to config.toml. Each function checks its own caller, and a secret key is not a JWT.'
  return `${note}\n${sections.join('')}`
}

/** The schemas, migrations and functions, placed so that they sit beside those of another Supabase project. */
export function filesForExistingProject(full: Files, isSharedApart: boolean): Files {
  const place = (text: string): string => (isSharedApart ? text.replaceAll(SHARED, SHARED_APART) : text)
  const files: Files = new Map()
  for (const [path, content] of full) {
    if (path.startsWith('supabase/schemas/')) files.set(path.replace('/schemas/', '$&reviewops/'), content)
    if (path.startsWith(`${MIGRATIONS}/`)) files.set(path, content)
    if (path.startsWith('supabase/functions/') && !path.endsWith('.test.ts'))
      files.set(place(path), place(content))
  }
  return files.set(CONFIG_ADDITIONS, configAdditions(full))
}

function namesCreatedBy(migrations: string[]): Set<string> {
  const names = [...migrations.join('\n').matchAll(CREATED)].map(([, name = '']) =>
    name.replaceAll('"', '').toLowerCase(),
  )
  return new Set(names.map((name) => (name.includes('.') ? name : `public.${name}`)))
}

/** Tables, views, types and functions that both the owner's migrations and those among `added` create. */
export function sharedNames(folder: string, names: MigrationNames, added: Files): string[] {
  const placed = new Set(names.values())
  const theirs = migrationsIn(folder)
    .filter((name) => !placed.has(name))
    .map((name) => readProjectFile(folder, `${MIGRATIONS}/${name}`) ?? '')
  const ours = namesCreatedBy([...placed].map((name) => added.get(`${MIGRATIONS}/${name}`) ?? ''))
  return [...namesCreatedBy(theirs)].filter((name) => ours.has(name))
}

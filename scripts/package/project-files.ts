import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { ROOT } from '../stack/project.ts'

/** Named one by one, so that a stray file of secrets in the root can never reach a package. */
const INCLUDED = [
  ...['.ci', '.github', '.githooks', 'bin', 'docs', 'monitoring', 'scripts', 'src', 'supabase', 'tests'],
  ...['.env.local', '.gitignore', '.npmrc', '.secretlintrc.json', '.squawk.toml', 'LICENSE', 'README.md'],
  ...['biome.json', 'package.json', 'package-lock.json', 'tsconfig.json'],
]

/** Hidden files inside those folders are the Supabase CLI's state, an editor's, or secrets. */
function walk(path: string): string[] {
  if (!statSync(join(ROOT, path)).isDirectory()) return [path]
  return readdirSync(join(ROOT, path))
    .filter((name) => !name.startsWith('.') && name !== 'node_modules' && name !== '__pycache__')
    .sort()
    .flatMap((name) => walk(`${path}/${name}`))
}

/** The paths of the project's own files, whether or not it is in git. */
export function projectPaths(): string[] {
  return INCLUDED.filter((path) => existsSync(join(ROOT, path))).flatMap(walk)
}

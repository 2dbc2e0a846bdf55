import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { localCli } from '../stack/project.ts'

export const TYPES_FILE = 'src/client/database.types.ts'

export function generateTypes(url: string, project: string): Promise<string> {
  const flags = [`--remote=${url}`, '--schema', 'public', '--query-timeout', '2m']
  return localCli(['gen', 'types', ...flags], project)
}

export function writeTypes(types: string, project: string): void {
  const path = join(project, TYPES_FILE)
  mkdirSync(dirname(path), { recursive: true })
  writeFileSync(path, types)
}

import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createEngine } from '@secretlint/node'
import { ROOT, readLocalSettings } from '../stack/project.ts'

export interface TextFile {
  path: string
  content: string
  /** Where it was found, if not in the working tree. */
  commit?: string
}

const SECRET_SETTING = /SECRET|TOKEN|DB_URL|CREDENTIAL_KEYS/

/** secretlint's own masking also hides which of our patterns matched. */
function masked(message: string, values: Record<string, string> = {}): string {
  return Object.values(values).reduce((text, value) => text.replaceAll(value, '…'), message)
}

/** Where secretlint finds a secret. The secret itself is masked. */
export async function secretsIn(files: TextFile[]): Promise<string[]> {
  const engine = await createEngine({ cwd: ROOT, formatter: 'json', maskSecrets: false })
  const faults: string[] = []
  for (const { path, content, commit } of files) {
    const { ok, output } = await engine.executeOnContent({ content, filePath: path })
    if (ok) continue
    for (const { loc, message, data } of JSON.parse(output).at(-1).messages) {
      const found = data?.PATTERN_NAME ? `found a ${data.PATTERN_NAME}` : masked(message, data)
      faults.push(`${commit ? `commit ${commit}, ` : ''}${path}:${loc.start.line}: ${found}`)
    }
  }
  return faults
}

export function readFiles(folder: string, paths: string[]): TextFile[] {
  return paths.map((path) => ({ path, content: readFileSync(join(folder, path), 'utf8') }))
}

/** A bundle is public. Even a local secret in it shows that a build for production would hold the real one. */
export async function secretsInBundle(files: TextFile[]): Promise<string[]> {
  const local = Object.entries(readLocalSettings()).filter(
    ([name, value]) => SECRET_SETTING.test(name) && value,
  )
  const leaks = files.flatMap(({ path, content }) =>
    local
      .filter(([, value]) => content.includes(value))
      .map(([name]) => `${path}: holds ${name} of .env.local`),
  )
  return [...leaks, ...(await secretsIn(files))]
}

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { supabaseCli } from '../supabase-cli.ts'
import type { Target } from './target.ts'

type Hosted = NonNullable<Target['hosted']>

function hostedCli(args: string[], { projectRef, accessToken }: Hosted, project: string): Promise<string> {
  const env = { SUPABASE_ACCESS_TOKEN: accessToken }
  return supabaseCli([...args, `--remote=${projectRef}`, '--yes'], { project, env })
}

/** The CLI's dotenv files have no escapes, so a value is wrapped in a quote that it does not hold. */
function dotenvLine([name, value]: [string, string]): string {
  const quote = ["'", '`'].find((mark) => !value.includes(mark))
  if (!quote) throw new Error(`${name} holds both ' and \`, which a secrets file cannot carry.`)
  return `${name}=${quote}${value}${quote}\n`
}

/** The values travel in a private file, since other users of the machine can read a command's arguments. */
export async function setSecrets(
  settings: Record<string, string>,
  hosted: Hosted,
  project: string,
): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'reviewops-secrets-'))
  try {
    const file = join(folder, 'secrets.env')
    writeFileSync(file, Object.entries(settings).map(dotenvLine).join(''), { mode: 0o600 })
    await hostedCli(['secrets', 'set', '--env-file', file], hosted, project)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}

/** Supabase bundles the functions, so that no Docker is needed. */
export async function deployFunctions(hosted: Hosted, project: string): Promise<void> {
  await hostedCli(['functions', 'deploy', '--use-api'], hosted, project)
}

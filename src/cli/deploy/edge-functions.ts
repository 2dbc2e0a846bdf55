import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parse } from 'smol-toml'
import { supabaseCli } from '../environment/supabase-cli.ts'
import { withPrivateFile } from './private-file.ts'
import type { Target } from './target.ts'

type Hosted = NonNullable<Target['hosted']>

const OUR_FUNCTIONS = ['api', 'ingest', 'maintenance', 'metrics']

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
  await withPrivateFile(Object.entries(settings).map(dotenvLine).join(''), (file) =>
    hostedCli(['secrets', 'set', '--env-file', file], hosted, project),
  )
}

/** In a project that ReviewOps was added to, these lines are copied by hand, and may have been forgotten. */
export function assertOwnAuthentication(project: string): void {
  const path = join(project, 'supabase', 'config.toml')
  const config = existsSync(path) ? parse(readFileSync(path, 'utf8')) : {}
  const functions = (config.functions ?? {}) as Record<string, { verify_jwt?: boolean } | undefined>
  const guarded = OUR_FUNCTIONS.filter((name) => functions[name]?.verify_jwt !== false)
  if (guarded.length === 0) return
  const lines = guarded.map((name) => `[functions.${name}]\nverify_jwt = false`).join('\n')
  throw new Error(
    `Supabase would refuse the secret key, which is no JWT. Put this in supabase/config.toml:\n${lines}`,
  )
}

/** Supabase bundles the functions, so that no Docker is needed. */
export async function deployFunctions(hosted: Hosted, project: string): Promise<void> {
  await hostedCli(['functions', 'deploy', '--use-api'], hosted, project)
}

import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { readEnvFile } from './env-file.ts'

export const ENVIRONMENTS = ['local', 'staging', 'production'] as const
export type EnvironmentName = (typeof ENVIRONMENTS)[number]

type Variables = Record<string, string | undefined>

export interface Environment {
  /** Undefined when the process's variables chose the project and REVIEWOPS_ENV does not name it. */
  name?: EnvironmentName
  url: string
  secretKey: string
  /** Everything that the source holds. A file and the process's variables are never mixed. */
  variables: Variables
  /** Where the settings came from, for messages. */
  source: string
}

export function isLoopback(url: string): boolean {
  const { hostname, searchParams } = new URL(url)
  // Postgres clients let these parameters replace the host.
  if (searchParams.has('host') || searchParams.has('hostaddr')) return false
  return /^(localhost|\[::1\]|127(\.\d+){3})$/.test(hostname)
}

function isUrl(value: string, protocols: string[]): boolean {
  return URL.canParse(value) && protocols.includes(new URL(value).protocol)
}

/** What is wrong with a setting's value, if anything. The value may be a secret, so it is never quoted. */
const FAULTS: Record<string, (value: string) => string | undefined> = {
  SUPABASE_URL(value) {
    if (!isUrl(value, ['http:', 'https:'])) return 'must be a URL such as https://<project>.supabase.co'
    return new URL(value).pathname === '/' ? undefined : "must be the project's address, with no path"
  },
  SUPABASE_SECRET_KEY(value) {
    if (value.startsWith('sb_publishable_'))
      return 'holds the publishable key; use the secret key (sb_secret_…)'
    return /^[\x21-\x7e]+$/.test(value) ? undefined : 'holds a space or a character that no key has'
  },
  SUPABASE_DB_URL(value) {
    if (isUrl(value, ['postgres:', 'postgresql:'])) return undefined
    return 'must be a postgresql:// URL, with any special characters in its password percent-encoded'
  },
}

/** The named settings, or one error that names each that is missing or malformed. */
export function requireSettings<Name extends string>(
  { variables, source }: Pick<Environment, 'variables' | 'source'>,
  names: Name[],
): Record<Name, string> {
  const faults = names.flatMap((name) => {
    const value = variables[name]
    const fault = value ? FAULTS[name]?.(value) : 'is missing'
    return fault ? [`  ${name} ${fault}`] : []
  })
  if (faults.length > 0) throw new Error(`Check the settings in ${source}:\n${faults.join('\n')}`)
  return variables as Record<Name, string>
}

/** The nearest folder, from here upwards, that holds `supabase/`; or else the current one. */
export function projectFolder(): string {
  for (let folder = process.cwd(); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(join(folder, 'supabase', 'migrations'))) return folder
    if (existsSync(join(folder, 'package.json'))) break
  }
  return process.cwd()
}

export function readSettingsFile(name: EnvironmentName): Variables | undefined {
  const path = join(projectFolder(), `.env.${name}`)
  return existsSync(path) ? readEnvFile(path) : undefined
}

export function parseEnvironmentName(name: string): EnvironmentName {
  const known = ENVIRONMENTS.find((each) => each === name)
  if (!known) throw new Error(`There is no environment "${name}". Choose ${ENVIRONMENTS.join(', ')}.`)
  return known
}

function findSource(chosen?: EnvironmentName): Pick<Environment, 'name' | 'variables' | 'source'> {
  const { SUPABASE_URL, REVIEWOPS_ENV } = process.env
  const name = chosen ?? (SUPABASE_URL ? undefined : 'local')
  const variables = name && readSettingsFile(name)
  if (variables) return { name, variables, source: `.env.${name}` }
  const declared = REVIEWOPS_ENV ? parseEnvironmentName(REVIEWOPS_ENV) : undefined
  if (chosen && declared && chosen !== declared) {
    throw new Error(
      `There is no .env.${chosen}, and REVIEWOPS_ENV says that the variables are ${declared}'s.`,
    )
  }
  const source = name ? `the environment variables (there is no .env.${name})` : 'the environment variables'
  return { name: chosen ?? declared, variables: process.env, source }
}

/**
 * The project to talk to. With a name it is `.env.<name>`, or the process's variables when there is no
 * such file, as in CI. With none it is the process's variables if they hold SUPABASE_URL, or `.env.local`.
 * `alsoRequired` names more settings, so that one error lists all that are missing.
 */
export function loadEnvironment(name?: string, alsoRequired: 'SUPABASE_DB_URL'[] = []): Environment {
  const found = findSource(name === undefined ? undefined : parseEnvironmentName(name))
  const settings = requireSettings(found, ['SUPABASE_URL', 'SUPABASE_SECRET_KEY', ...alsoRequired])
  const url = new URL(settings.SUPABASE_URL).origin
  if (found.name === 'local' && !isLoopback(url)) {
    throw new Error(
      `The local environment must be on this machine, but SUPABASE_URL in ${found.source} is ${url}. ` +
        'Put a hosted project in .env.staging or .env.production, which git ignores.',
    )
  }
  return { ...found, url, secretKey: settings.SUPABASE_SECRET_KEY }
}

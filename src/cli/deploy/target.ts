import { databaseUrlOf } from '../environment/database.ts'
import {
  ENVIRONMENTS,
  type Environment,
  type EnvironmentName,
  isLoopback,
  loadEnvironment,
  readSettingsFile,
  requireSettings,
} from '../environment/environment.ts'
import { type HostedProject, hostedProjectOf } from '../environment/hosted-project.ts'
import { functionSettings } from './function-settings.ts'

export const TRANSACTION_POOLER_PORT = '6543'

export interface Target {
  name: EnvironmentName
  url: string
  secretKey: string
  dbUrl: string
  settings: Record<string, string>
  /** Absent for a project on this machine, which serves its functions from their folders. */
  hosted?: HostedProject & { accessToken: string }
}

function checkDatabaseUrl(dbUrl: string, projectRef: string | undefined, source: string): void {
  const { hostname, port, username } = new URL(dbUrl)
  // A direct connection names the project in its host, and the pooler in its user.
  const named = /^db\.([a-z]{20})\.supabase\.co$/.exec(hostname) ?? /\.([a-z]{20})$/.exec(username)
  if (named && projectRef && named[1] !== projectRef) {
    throw new Error(
      `In ${source}, SUPABASE_DB_URL belongs to project ${named[1]}, and SUPABASE_URL does not.`,
    )
  }
  if (port === TRANSACTION_POOLER_PORT) {
    throw new Error(`In ${source}, SUPABASE_DB_URL is the transaction pooler. Migrations need port 5432.`)
  }
}

/** Catches a settings file that was copied from another and not finished. */
function checkNothingIsShared({ name, url, source }: Environment, settings: Record<string, string>): void {
  for (const other of ENVIRONMENTS.filter((each) => each !== name)) {
    const theirs = readSettingsFile(other) ?? {}
    if (theirs.SUPABASE_URL?.replace(/\/$/, '') === url) {
      throw new Error(`${source} and .env.${other} name the same project, ${url}.`)
    }
    const shared = Object.keys(settings).find(
      (key) => /TOKEN|KEY|SECRET|PASSWORD/.test(key) && settings[key] === theirs[key],
    )
    if (shared && other === 'local') {
      throw new Error(
        `${shared} in ${source} is the value in .env.local, which is committed. Make a new one.`,
      )
    }
  }
}

/** Everything that a deploy needs, checked before anything is connected to. */
export function loadTarget(name: EnvironmentName): Target {
  const environment = loadEnvironment(name, ['SUPABASE_DB_URL'])
  const { url, secretKey, source } = environment
  const dbUrl = databaseUrlOf(environment)
  const project = hostedProjectOf(environment)
  const projectRef = project?.projectRef
  const settings = functionSettings(environment.variables)
  checkDatabaseUrl(dbUrl, projectRef, source)
  checkNothingIsShared(environment, settings)
  const target = { name, url, secretKey, dbUrl, settings }
  if (!projectRef && isLoopback(url)) {
    if (isLoopback(dbUrl)) return target
    throw new Error(`In ${source}, SUPABASE_URL is on this machine and SUPABASE_DB_URL is not.`)
  }
  const variables = { SUPABASE_PROJECT_REF: projectRef, SUPABASE_ACCESS_TOKEN: project?.accessToken }
  const given = requireSettings({ variables, source }, [
    project ? 'SUPABASE_ACCESS_TOKEN' : 'SUPABASE_PROJECT_REF',
  ])
  return { ...target, hosted: project && { ...project, accessToken: given.SUPABASE_ACCESS_TOKEN } }
}

// What only the project itself can tell: its Postgres, its keys, and what its functions make of their settings.
import type { Client } from 'pg'
import type { FunctionSetup } from '../../../supabase/functions/_shared/contract/maintenance.ts'
import { SUPABASE_HOST } from '../../../supabase/functions/_shared/postgres/tls.ts'
import { TRANSACTION_POOLER_PORT } from '../deploy/target.ts'
import { type HostedProject, readConfiguration } from '../environment/hosted-project.ts'
import type { Finding } from './finding.ts'

export interface Project {
  url: string
  secretKey: string
  hosted?: HostedProject
}

const MIN_POSTGRES = 17
const TIMEOUT_MS = 30_000

export const NO_ALLOWED_ORIGINS: Finding = {
  rule: 'origins_not_set',
  level: 'warning',
  object: 'REVIEWOPS_ALLOWED_ORIGINS',
  problem: 'is not set, so browsers will block calls from the console and from your frontend',
  remedy:
    'Put their origins in the settings file, as in https://app.example.com, with commas between, and deploy.',
}

export const NOT_POOLED: Finding = {
  rule: 'functions_not_pooled',
  level: 'warning',
  object: 'The functions',
  problem:
    "do not go through the transaction pooler, and many at once would use up the database's connections",
  remedy: `Deploy with the session pooler's URL as SUPABASE_DB_URL; or set REVIEWOPS_DB_URL to the transaction pooler's, on port ${TRANSACTION_POOLER_PORT}.`,
}

const LEGACY_JWT_SECRET: Finding = {
  rule: 'legacy_jwt_secret',
  level: 'error',
  object: 'Auth',
  problem: 'signs with the legacy JWT secret, whose tokens the functions refuse: every person will get 401',
  remedy:
    "In the dashboard's JWT Keys settings, migrate to JWT signing keys, and then rotate to the new key.",
}

export async function postgresFindings(db: Client): Promise<Finding[]> {
  const { rows } = await db.query("select current_setting('server_version_num')::integer / 10000 as major")
  if (rows[0].major >= MIN_POSTGRES) return []
  return [
    {
      rule: 'postgres_too_old',
      level: 'error',
      object: 'The database',
      problem: `runs Postgres ${rows[0].major}, and ReviewOps needs Postgres ${MIN_POSTGRES} or later`,
      remedy:
        "Upgrade the project in the dashboard's Infrastructure settings; locally, set major_version in config.toml.",
    },
  ]
}

export function keyFindings({ secretKey }: Project): Finding[] {
  if (!secretKey.startsWith('eyJ')) return []
  return [
    {
      rule: 'legacy_api_key',
      level: 'error',
      object: 'SUPABASE_SECRET_KEY',
      problem: 'is a legacy service_role key, which the functions refuse',
      remedy: "Use a secret key (sb_secret_…), from the dashboard's API Keys settings.",
    },
  ]
}

/** The functions' own account of their settings, or a finding that says why they gave none. */
async function askFunctions({ url, secretKey }: Project): Promise<FunctionSetup | Finding> {
  const unanswered = { rule: 'functions_not_checked', level: 'warning', object: 'The functions' } as const
  try {
    const response = await fetch(`${url}/functions/v1/maintenance/setup`, {
      headers: { apikey: secretKey },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    const text = await response.text()
    if (response.ok && text.includes('"allowedOrigins"')) return JSON.parse(text)
    if (response.status === 404)
      return {
        ...unanswered,
        problem: 'are missing, or older than this CLI',
        remedy: 'Run: reviewops deploy',
      }
    const problem = `answered ${response.status} ${text.slice(0, 200)}`
    return {
      ...unanswered,
      problem,
      remedy: "Check SUPABASE_SECRET_KEY, and the maintenance function's log.",
    }
  } catch (error) {
    const problem = `did not answer: ${(error as Error).cause ?? error}`
    return { ...unanswered, problem, remedy: 'Check SUPABASE_URL, and that the project is not paused.' }
  }
}

function setupFindings({ allowedOrigins, database }: FunctionSetup): Finding[] {
  const findings = allowedOrigins.length === 0 ? [NO_ALLOWED_ORIGINS] : []
  if ('error' in database) {
    findings.push({
      rule: 'functions_cannot_connect',
      level: 'error',
      object: 'The functions',
      problem: `cannot reach the database: ${database.error}`,
      remedy:
        "Fix REVIEWOPS_DB_URL or its root, and deploy. Deploy after changing the database's password too.",
    })
  } else if (SUPABASE_HOST.test(database.host) && String(database.port) !== TRANSACTION_POOLER_PORT) {
    findings.push(NOT_POOLED)
  }
  return findings
}

async function publishesNoKey(url: string): Promise<boolean> {
  const signal = AbortSignal.timeout(TIMEOUT_MS)
  const published = await fetch(`${url}/auth/v1/.well-known/jwks.json`, { signal })
    .then((response) => response.json() as Promise<{ keys?: unknown[] }>)
    .catch(() => undefined)
  return published?.keys?.length === 0
}

async function signInFindings({ url, hosted }: Project, setup?: FunctionSetup): Promise<Finding[]> {
  // A standby key is published before it signs anything, so only the Management API knows for sure.
  type SigningKeys = { keys?: { status: string; algorithm: string }[] }
  const listed = hosted && (await readConfiguration<SigningKeys>(hosted, 'auth/signing-keys'))
  const inUse = listed?.keys?.find(({ status }) => status === 'in_use')
  if (inUse) return inUse.algorithm === 'HS256' ? [LEGACY_JWT_SECRET] : []
  if (!(await publishesNoKey(url))) return []
  if (setup && !setup.holdsSigningKey) return [LEGACY_JWT_SECRET]
  // A local stack hands its functions a shared key, and publishes none.
  if (!hosted) return []
  const problem =
    'publishes no signing key. If it signs with the legacy JWT secret, every person will get 401'
  return [{ ...LEGACY_JWT_SECRET, level: 'warning', problem }]
}

/** Asks the running project, so a setting counts wherever it was made. */
export async function platformFindings(project: Project): Promise<Finding[]> {
  const answer = await askFunctions(project)
  if ('rule' in answer) return [...keyFindings(project), answer, ...(await signInFindings(project))]
  return [...setupFindings(answer), ...(await signInFindings(project, answer))]
}

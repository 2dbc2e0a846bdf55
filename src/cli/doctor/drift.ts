import { execFile } from 'node:child_process'
import { existsSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import type { Client } from 'pg'
import { compareMigrations } from '../deploy/migrations.ts'
import { withClient } from '../environment/database.ts'
import type { Finding } from './finding.ts'
import { readInventory, type SchemaObject } from './inventory.ts'
import { REALTIME_POLICY } from './realtime.ts'

const DRIFT_REMEDY = 'Undo the change; or, to keep it, put it in supabase/schemas and a migration.'

function notCompared(reason: string, remedy: string): Finding[] {
  return [
    {
      rule: 'drift_not_checked',
      level: 'note',
      object: 'The schema',
      problem: `was not compared: ${reason}`,
      remedy,
    },
  ]
}

function differences(expected: SchemaObject[], live: SchemaObject[]): Finding[] {
  const wanted = new Map(expected.map((each) => [each.name, each.definition]))
  const found = new Map(live.map((each) => [each.name, each.definition]))
  const findings: Finding[] = []
  for (const { name, parent } of new Map([...expected, ...live].map((each) => [each.name, each])).values()) {
    // A table that only one side has is one finding, and not one for each of its parts.
    if (wanted.get(name) === found.get(name) || (parent && wanted.has(parent) !== found.has(parent))) continue
    // It comes and goes with Realtime's table, and has a check of its own.
    if (name.includes(REALTIME_POLICY) && wanted.has(name) !== found.has(name)) continue
    let problem = 'differs from what the migrations make'
    if (!found.has(name)) problem = 'is in the migrations, but not in the database'
    if (!wanted.has(name)) problem = 'is in the database, but in no migration'
    // Something of the project's own, beside what the migrations make, breaks none of it.
    const level = wanted.has(name) || wanted.has(parent ?? '') ? 'error' : 'warning'
    findings.push({ rule: 'schema_drift', level, object: name, problem, remedy: DRIFT_REMEDY })
  }
  return findings
}

/** The bundled CLI has no Postgres to replay migrations in. A project made by `init` has a script that does. */
async function expectedSchema(project: string): Promise<SchemaObject[] | undefined> {
  const node = join(project, 'node_modules', '.bin', 'node')
  const script = join(project, 'scripts', 'guardrails', 'expected-schema.ts')
  if (!existsSync(node) || !existsSync(script)) return undefined
  const { stdout } = await promisify(execFile)(node, [script], { cwd: project, maxBuffer: 2 ** 28 })
  return JSON.parse(stdout)
}

/** Compares the migration history, and then the objects themselves, with the project's migrations. */
export async function driftFindings(db: Client, project: string, referenceUrl?: string): Promise<Finding[]> {
  const hasMigrations = existsSync(join(project, 'supabase', 'migrations'))
  const { pending = [], unknown = [] } = hasMigrations ? await compareMigrations(db, project) : {}
  if (pending.length + unknown.length > 0) {
    return [
      ...unknown.map(
        (object): Finding => ({
          rule: 'migration_unknown',
          level: 'error',
          object,
          problem: 'is applied, but is not in supabase/migrations',
          remedy: 'Check out the commit that was deployed, or get the file with: supabase migration fetch',
        }),
      ),
      ...pending.map(
        (object): Finding => ({
          rule: 'migration_pending',
          level: 'warning',
          object,
          problem: 'is not applied',
          remedy: 'Run: reviewops deploy',
        }),
      ),
      ...notCompared('the migrations differ', 'Run doctor again once they agree.'),
    ]
  }
  const expected = referenceUrl
    ? await withClient(referenceUrl, readInventory)
    : await expectedSchema(project)
  if (expected) return differences(expected, await readInventory(db))
  return notCompared(
    'nothing here can replay the migrations',
    "Run doctor in the project's folder, or give --reference the URL of a database that was just reset.",
  )
}

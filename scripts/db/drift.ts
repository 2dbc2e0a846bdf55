import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { withClient } from '../../src/cli/environment/database.ts'
import { localCli } from '../stack/project.ts'
import { type Platform, withScratchDatabase } from './scratch.ts'
import { generateTypes, TYPES_FILE } from './types.ts'

export interface Comparison {
  /** The SQL that takes the migrations to schemas/; empty when they agree. */
  sql: string
  /** The types of schemas/. */
  types: string
}

async function diffDatabases(from: string, to: string, project: string): Promise<string> {
  return (await localCli(['db', 'diff', '--from', from, '--to', to], project)).trim()
}

/** Partitions are data. A migration that inserts logs makes some, and schemas/ never declares any. */
async function dropPartitions(url: string): Promise<void> {
  await withClient(url, async (client) => {
    const { rows } = await client.query(`
      select oid::regclass::text as name from pg_class
      where relnamespace = to_regnamespace('partitions') and relispartition and relkind in ('r', 'p')`)
    for (const { name } of rows) await client.query(`drop table if exists ${name}`)
  })
}

/** Compares two scratch databases, one built from migrations/ and one from schemas/. */
export function compareWithSchemas(project: string, platform?: Platform): Promise<Comparison> {
  const compare = async (migrated: string, declared: string): Promise<Comparison> => {
    await dropPartitions(migrated)
    const [sql, types] = await Promise.all([
      diffDatabases(migrated, declared, project),
      generateTypes(declared, project),
    ])
    return { sql, types }
  }
  return withScratchDatabase(
    'schemas',
    (declared) =>
      withScratchDatabase('migrations', (migrated) => compare(migrated, declared), project, platform),
    project,
    platform,
  )
}

/** Throws when the migrations or the generated types are not those of schemas/. */
export async function assertNoDrift(project: string, platform?: Platform): Promise<void> {
  const { sql, types } = await compareWithSchemas(project, platform)
  if (sql) {
    throw new Error(
      `The migrations lack this part of schemas/:\n\n${sql}\n\nRun: npm run db -- migrate <name>`,
    )
  }
  const path = join(project, TYPES_FILE)
  if (!existsSync(path) || readFileSync(path, 'utf8') !== types) {
    throw new Error(`${TYPES_FILE} is out of date. Run: npm run db -- types`)
  }
}

import { withClient } from '../../src/cli/environment/database.ts'
import { withScratchDatabase } from '../db/scratch.ts'

/** What private.schema_findings() says of a database built from the project's schemas or migrations. */
export function schemaFaults(project: string, source: 'schemas' | 'migrations'): Promise<string[]> {
  const ask = async (url: string): Promise<string[]> => {
    const { rows } = await withClient(url, (db) => db.query('select * from private.schema_findings()'))
    return rows.map(({ rule, object, problem, remedy }) => `${object} ${problem} (${rule})\n    ${remedy}`)
  }
  return withScratchDatabase(source, ask, project)
}

import type { Client } from 'pg'
import { driftFindings } from './drift.ts'
import type { Finding, Level } from './finding.ts'
import { describeFinding } from './finding.ts'
import { kafkaFindings } from './kafka.ts'
import { partitionFindings } from './partitions.ts'
import { type Project, platformFindings, postgresFindings } from './platform.ts'
import { realtimeFindings } from './realtime.ts'
import { scheduleFindings } from './schedule.ts'
import { type Budget, budgetFindings, readBudgets, readTableSizes, type TableSize } from './sizes.ts'
import { slowQueryFindings, unusedIndexFindings } from './usage.ts'

export interface DoctorOptions {
  dbUrl: string
  project: string
  /** The running project, whose functions and Auth are then checked too. */
  api?: Project
  referenceUrl?: string
  slowMs: number
}

export interface Examination {
  /** Whether no finding is an error. */
  ok: boolean
  /** The gravest first. */
  findings: Finding[]
  budgets: Budget[]
  tables: TableSize[]
}

const LEVELS: Level[] = ['error', 'warning', 'note']

/** Runs every check, and writes nothing. A check that cannot run is a finding, and does not stop the others. */
export async function examine(db: Client, options: DoctorOptions): Promise<Examination> {
  const installed = await db.query("select to_regproc('private.schema_findings') is not null as found")
  const findings = await postgresFindings(db)
  if (!installed.rows[0].found) {
    const obstacle = findings.map(describeFinding)[0] ?? 'Run reviewops deploy first.'
    throw new Error(`This database has no ReviewOps checks. ${obstacle}`)
  }

  async function attempt<T>(check: string, work: () => Promise<T[]>): Promise<T[]> {
    try {
      return await work()
    } catch (error) {
      const problem = `could not run: ${(error as Error).message}`
      const remedy = 'Fix that, and run doctor again.'
      findings.push({
        rule: 'check_failed',
        level: 'error',
        object: `The check of ${check}`,
        problem,
        remedy,
      })
      return []
    }
  }

  const checks: Record<string, () => Promise<Finding[]>> = {
    security: async () => (await db.query('select * from private.schema_findings()')).rows,
    drift: () => driftFindings(db, options.project, options.referenceUrl),
    partitions: () => partitionFindings(db),
    Realtime: () => realtimeFindings(db),
    'the functions and Auth': async () => (options.api ? platformFindings(options.api) : []),
    'the schedule': () => scheduleFindings(db, options.dbUrl),
    Kafka: () => kafkaFindings(db),
    'slow queries': () => slowQueryFindings(db, options.slowMs),
    indexes: () => unusedIndexFindings(db),
  }
  for (const [name, check] of Object.entries(checks)) findings.push(...(await attempt(name, check)))
  const tables = await attempt('table sizes', () => readTableSizes(db))
  const budgets = await attempt('the budgets', () => readBudgets(db))
  findings.push(...budgetFindings(budgets))

  findings.sort((a, b) => LEVELS.indexOf(a.level) - LEVELS.indexOf(b.level))
  return { ok: findings.every(({ level }) => level !== 'error'), findings, budgets, tables }
}

import { ClickHouseFailure } from '../../_shared/clickhouse/connection.ts'

/** Postgres answers instead, so a failure of ClickHouse is only logged. */
export function withoutClickHouse(error: unknown): undefined {
  if (!(error instanceof ClickHouseFailure)) throw error
  console.error(error.message)
  return undefined
}

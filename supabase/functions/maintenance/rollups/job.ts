import { call, SERVICE } from '../../_shared/postgres/database.ts'
import type { Job } from '../job.ts'

const MAX_ROWS = 10_000

/** Deletes the ten-minute rollups that reports no longer read. */
export const rollups: Job = async () => {
  const [pruned = 0] = await call<number>(SERVICE, 'private.prune_rollups', { maxRows: MAX_ROWS })
  return { done: pruned < MAX_ROWS, pruned }
}

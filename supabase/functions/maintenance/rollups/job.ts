import { callOne, SERVICE } from '../../_shared/postgres/database.ts'
import type { Job } from '../job.ts'

const MAX_ROWS = 10_000

/** Folds what ingest has left waiting, and deletes the rollups that reports no longer read. */
export const rollups: Job = async () => {
  const isFolded = await callOne<boolean>(SERVICE, 'private.fold_rollups')
  const pruned = await callOne<number>(SERVICE, 'private.prune_rollups', { maxRows: MAX_ROWS })
  return { done: isFolded && pruned < MAX_ROWS, pruned }
}

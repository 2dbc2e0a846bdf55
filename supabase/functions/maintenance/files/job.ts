import { sweepFiles } from '../../_shared/storage/files.ts'
import type { Job } from '../job.ts'

/** Deletes old screenshots and the files of deleted organizations, a page a call. */
export const files: Job = async () => {
  const removed = await sweepFiles()
  return { done: removed === 0, removed }
}

import { join } from 'node:path'
import { openReviewFile } from '../../src/cli/reviews/import/review-file.ts'
import { uploadRows } from '../../src/cli/reviews/import/upload.ts'
import { createReviewTenant } from './reviews.ts'

/** A tenant that imports the files of tests/reviews/files, each as if saved after the one before. */
export async function createImportingTenant() {
  const tenant = await createReviewTenant()
  const importFile = async (name, options = {}) => {
    const path = join(import.meta.dirname, '../reviews/files', name)
    const file = await openReviewFile(path, { fetchedAt: new Date().toISOString(), ...options })
    const counts = await uploadRows(file.rows(), tenant.accountId, tenant.worker.reviews.ingest, () => {})
    return { ...counts, recognizedAs: file.recognizedAs }
  }
  /** Oldest first. */
  const stored = async () => (await tenant.ops.reviews.list()).items.reverse()
  return { ...tenant, importFile, stored }
}

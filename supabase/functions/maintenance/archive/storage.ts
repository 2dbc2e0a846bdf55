import { createAdminClient } from '@supabase/server/core'
import { type ArchiveBucket, archiveBucket } from '../../_shared/archive/bucket.ts'

/** Well inside the 150 s that a hosted function has, so that a stalled transfer is recorded as a failure. */
const TRANSFER_TIMEOUT_MS = 40_000

const fetchWithTimeout: typeof fetch = (input, init) =>
  fetch(input, { ...init, signal: AbortSignal.timeout(TRANSFER_TIMEOUT_MS) })

export function projectBucket(): ArchiveBucket {
  return archiveBucket(createAdminClient({ supabaseOptions: { global: { fetch: fetchWithTimeout } } }))
}

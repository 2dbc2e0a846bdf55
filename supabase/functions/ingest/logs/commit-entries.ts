import type { Buffer } from 'node:buffer'
import { ApiError } from '../../_shared/contract/api-error.ts'
import type { LogCounts } from '../../_shared/contract/ingest.ts'
import { call, SERVICE } from '../../_shared/postgres/database.ts'
import { type Commit, SharedCommits, untilDone } from '../shared-commits.ts'
import { foldLater } from './fold-later.ts'
import { joinRecordArrays } from './record-array.ts'

export interface LogRequest {
  /** A private.log_entry[]. */
  entries: Buffer
  organizationId: string | null
  keyId: string | null
}

type Result = LogCounts & { isPutOff: boolean; isFoldDue: boolean }

/** About 250 entries. A larger request pays for its transaction anyway, and would slow those beside it. */
const MAX_SHARING_BYTES = 128 * 1024
const MAX_COMMIT_BYTES = 1024 * 1024

/** More than any request has entries. */
const INDEXES_PER_REQUEST = 100_000

/** How long a key goes alone after it has failed, as it will again at the edge of its quota. */
const ALONE_MS = 10_000

const commit: Commit<LogRequest, LogCounts> = async (requests, lockTimeoutMs) => {
  const firstIndexes = requests.map((_, i) => i * INDEXES_PER_REQUEST)
  const results = await call<Result>(SERVICE, 'private.ingest_requests', {
    firstIndexes,
    onlyOrganizations: requests.map(({ organizationId }) => organizationId),
    keyIds: requests.map(({ keyId }) => keyId),
    lockTimeoutMs,
    // Last, where a large value is sent without a copy.
    entries: joinRecordArrays(
      requests.map(({ entries }) => entries),
      firstIndexes,
    ),
  })
  if (results[0]?.isFoldDue) foldLater()
  return results
}

const commits = new SharedCommits(commit, ({ entries }) => entries.length / MAX_COMMIT_BYTES)
const failedKeys = new Set<string | null>()
const largeRequests = new Map<string | null, Promise<unknown>>()

async function commitLarge(request: LogRequest): Promise<LogCounts> {
  const { organizationId } = request
  const counts = untilDone(() => commit([request], 0))
  const ended = counts.catch(() => {})
  if (organizationId) largeRequests.set(organizationId, ended)
  await ended
  if (largeRequests.get(organizationId) === ended) largeRequests.delete(organizationId)
  return counts
}

async function commitSmall(request: LogRequest): Promise<LogCounts> {
  const { organizationId, keyId } = request
  // In a shared commit it would wait for its organization's turn, and other tenants with it.
  await largeRequests.get(organizationId)
  try {
    return await (failedKeys.has(keyId) ? commits.alone(request) : commits.together(request))
  } catch (error) {
    if (error instanceof ApiError && error.code === 'QUOTA_EXCEEDED' && !failedKeys.has(keyId)) {
      failedKeys.add(keyId)
      setTimeout(() => failedKeys.delete(keyId), ALONE_MS)
    }
    throw error
  }
}

/** Stores a request's entries and charges its key. Resolves once they are committed. */
export function commitEntries(request: LogRequest): Promise<LogCounts> {
  return request.entries.length > MAX_SHARING_BYTES ? commitLarge(request) : commitSmall(request)
}

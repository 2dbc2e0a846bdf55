import type { Context } from 'hono'
import { ApiError } from '../../_shared/contract/api-error.ts'
import { CLOCK_HEADER, CLOCK_TOLERANCE_MS, WRONG_CLOCK } from '../../_shared/contract/clock.ts'
import type { LogCounts } from '../../_shared/contract/ingest.ts'
import { errorReply } from '../../_shared/http/create-app.ts'
import type { IngestEnv } from '../admission.ts'
import { readBatch } from '../batch/read-batch.ts'
import { storeLogs } from './store-logs.ts'

/** The error for a sender that has said what time it is, and is wrong. */
function wrongClock(claimed = ''): ApiError | undefined {
  const offsetMs = /^-?\d+$/.test(claimed) ? Date.now() - Number(claimed) : 0
  if (Math.abs(offsetMs) <= CLOCK_TOLERANCE_MS) return undefined
  const off = `${Math.round(Math.abs(offsetMs) / 1000)} s ${offsetMs > 0 ? 'behind' : 'ahead'}`
  const message = `The sender's clock is ${off}, so nothing was stored. Date the entries by serverTime and send them again.`
  return new ApiError(WRONG_CLOCK, message)
}

export async function receiveLogs(c: Context<IngestEnv>): Promise<LogCounts | Response> {
  const clock = c.req.header(CLOCK_HEADER)
  // The clock is judged before a slow upload, and the server's is read after it.
  const error = wrongClock(clock)
  const batch = await readBatch(c, 'logs')
  if (error) return errorReply(c, error, { serverTime: Date.now() })
  const counts = await storeLogs(c, batch)
  return clock ? { ...counts, serverTime: Date.now() } : counts
}

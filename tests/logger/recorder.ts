import { startFakeIngest } from './fake-ingest.ts'
import { ENTRY, testLogger } from './loggers.ts'

/** A real logger, and the entries that it delivers. */
export async function recorder(t) {
  const ingest = await startFakeIngest(t)
  const { logger } = testLogger(t, { url: ingest.url })
  const entries = async () => {
    await logger.flush()
    return [...ingest.stored.values()]
  }
  const track = (work, fields) =>
    logger.track({ accountId: ENTRY.accountId, operationType: 'GET_REVIEWS', ...fields }, work)
  const entryOf = async (work, fields) => {
    await track(work, fields).catch(() => {})
    return (await entries()).at(-1)
  }
  return { logger, entries, track, entryOf }
}

// One process of a producer. It logs entries `from` to `total` of its share, and may be killed at any point.
import { openSync, writeSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { createLogger } from '../../../src/logger/index.ts'
import { entryMaker } from '../workload.ts'

export interface Assignment {
  url: string
  key: string
  spoolDir: string
  /** Gains a byte each time `log()` has returned. */
  receipts: string
  accountIds: string[]
  seed: number
  /** Each entry's `resourceId` is `<name>:<number>`. */
  name: string
  from: number
  total: number
  batchSize: number
  perSecond: number
}

const TICK_MS = 10

async function produce({ url, key, spoolDir, batchSize, ...share }: Assignment): Promise<void> {
  const logger = createLogger({
    url,
    key,
    spoolDir,
    batchSize,
    flushIntervalMs: 200,
    onError() {},
    onDrop() {},
  })
  const receipts = openSync(share.receipts, 'a')
  const nextEntry = entryMaker(share.accountIds, share.seed)
  const perTick = Math.ceil((share.perSecond * TICK_MS) / 1000)
  for (let number = share.from; number < share.total; number++) {
    logger.log({ ...nextEntry(), resourceId: `${share.name}:${number}` })
    writeSync(receipts, '.')
    if (number % perTick === 0) await sleep(TICK_MS)
  }
  await logger.close()
}

process.on('disconnect', () => process.exit())
process.once('message', (assignment: Assignment) => produce(assignment).then(() => process.disconnect?.()))

import assert from 'node:assert/strict'
import { spawnSync } from 'node:child_process'
import { mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { listSegments, withOwner } from '../../src/logger/spool/folder.ts'
import { listRejected, summarizeSpool } from '../../src/logger/spool/inspect.ts'
import { newOwner, ownerState } from '../../src/logger/spool/owner.ts'
import { refuse, startFakeIngest } from './fake-ingest.ts'
import { scratchDir, testLogger, until } from './loggers.ts'

/** A logger in an outage, with four files of five entries. The last is on disk only. */
async function inOutage(t) {
  const ingest = await startFakeIngest(t, (response) => refuse(response, 503))
  const spoolDir = scratchDir(t)
  const opened = testLogger(t, {
    url: ingest.url,
    spoolDir,
    batchSize: 5,
    maxInFlight: 1,
    maxBufferBytes: 1500,
  })
  opened.logMany(20)
  await until(() => ingest.requests.length > 0)
  const recover = () => {
    ingest.answer = () => false
    return opened.logger.flush()
  }
  return { ...opened, ingest, spoolDir, recover, last: listSegments(spoolDir).at(-1).path }
}

test('a waiting file that another process takes is counted as handed over, not as lost', async (t) => {
  const { logger, ingest, last, recover, drops } = await inOutage(t)
  renameSync(last, withOwner(last, newOwner()))
  assert.equal(await recover(), true)
  assert.equal(ingest.stored.size, 15)
  assert.partialDeepStrictEqual(logger.stats(), { delivered: 15, handedOver: 5, dropped: 0, pending: 0 })
  assert.deepEqual(drops, [])
})

test('a waiting file that is wiped costs its own entries, which are counted, and no others', async (t) => {
  const { logger, ingest, last, recover, drops } = await inOutage(t)
  writeFileSync(last, 'not a record')
  assert.equal(await recover(), true)
  assert.equal(ingest.stored.size, 15)
  assert.partialDeepStrictEqual(logger.stats(), { delivered: 15, dropped: 5, pending: 0 })
  assert.partialDeepStrictEqual(drops, [{ reason: 'damaged' }])
})

test('a running logger takes up what another has left, with no flush', async (t) => {
  t.mock.timers.enable({ apis: ['setInterval'] })
  const ingest = await startFakeIngest(t)
  const down = await startFakeIngest(t, (response) => refuse(response, 503))
  const spoolDir = scratchDir(t)
  const { logger } = testLogger(t, { url: ingest.url, spoolDir })
  const other = testLogger(t, { url: down.url, spoolDir })
  other.logMany(3)
  await other.logger.close({ timeoutMs: 1 })

  t.mock.timers.tick(60_000)
  await until(() => logger.stats().delivered === 3)
  assert.equal(logger.stats().recovered, 3)
})

test('rejected entries stop being kept before they fill the spool, and each is still reported', async (t) => {
  const ingest = await startFakeIngest(t)
  const spoolDir = scratchDir(t)
  const { logger, logMany, errors, drops } = testLogger(t, { url: ingest.url, spoolDir, maxSpoolBytes: 4000 })
  for (let round = 0; round < 30; round++) {
    logMany(1, { operationType: 'BAD' })
    await logger.flush()
  }
  const kept = listRejected(spoolDir).items.length
  assert.ok(kept > 0 && kept < 30, `${kept} were kept`)
  assert.match(errors[0].message, /rejected is full, so no more are kept/)
  assert.equal(drops.length, 30)

  logMany(1)
  assert.equal(listSegments(spoolDir).length, 1, 'a good entry still has room on disk')
})

test('where there is no file system, a spoolDir is reported and entries are delivered from memory', async (t) => {
  const ingest = await startFakeIngest(t)
  const lacking = t.mock.method(process, 'getBuiltinModule', () => undefined)
  const { logger, logMany, errors } = testLogger(t, { url: ingest.url, spoolDir: scratchDir(t) })
  lacking.mock.restore()
  logMany(2)
  assert.equal(await logger.flush(), true)
  assert.equal(ingest.stored.size, 2)
  assert.match(errors[0].message, /`spoolDir` needs Node/)
})

test('with no start time, as off Linux, an owner is gone only when its pid is', () => {
  const [space] = newOwner().split('-')
  const ended = spawnSync(process.execPath, ['--version']).pid
  assert.equal(ownerState(`${space}-${ended}--0a1b2c3d`), 'gone')
  assert.equal(ownerState(`${space}-${process.pid}--0a1b2c3d`), 'unknown')
})

test("a summary names each line and file that an edit has broken, and the damaged records' file", (t) => {
  const spoolDir = scratchDir(t)
  for (const folder of ['rejected', 'damaged']) mkdirSync(join(spoolDir, folder))
  const lines = [
    { version: 1, entry: {} },
    { version: 2, entry: {} },
    { version: 1, entry: 'text' },
  ]
  writeFileSync(join(spoolDir, 'rejected/a.ndjson'), lines.map((line) => JSON.stringify(line)).join('\n'))
  writeFileSync(join(spoolDir, 'rejected/b.ndjson'), '{"entry": "café"}', 'latin1')
  writeFileSync(join(spoolDir, 'damaged/c.txt'), 'torn')

  const { rejected, problems, damagedFiles } = summarizeSpool(spoolDir)
  assert.deepEqual([rejected, problems.length, damagedFiles], [1, 3, [join(spoolDir, 'damaged/c.txt')]])
  assert.match(problems[0], /a\.ndjson:2: .*"version" must be 1/)
  assert.match(problems[1], /a\.ndjson:3: .*"entry" must be an object/)
  assert.match(problems[2], /b\.ndjson is not valid UTF-8/)
})

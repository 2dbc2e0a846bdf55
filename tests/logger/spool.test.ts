import assert from 'node:assert/strict'
import { existsSync, readdirSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import * as fc from 'fast-check'
import { ByteWriter } from '../../src/logger/byte-writer.ts'
import { listSegments, totalBytes, withOwner } from '../../src/logger/spool/folder.ts'
import { newOwner } from '../../src/logger/spool/owner.ts'
import { parseRecords, writeRecord } from '../../src/logger/spool/records.ts'
import { refuse, startFakeIngest } from './fake-ingest.ts'
import { KEY, run, runScraper, scraper, scratchDir, testLogger, until } from './loggers.ts'

async function setUp(t) {
  const ingest = await startFakeIngest(t)
  const down = await startFakeIngest(t, (response) => refuse(response, 503))
  const spoolDir = scratchDir(t)
  const open = (options) => testLogger(t, { url: ingest.url, spoolDir, ...options })
  const leave = async (count, options, fields) => {
    const { logger, logMany } = open({ url: down.url, ...options })
    logMany(count, fields)
    await logger.close({ timeoutMs: 1 })
    return listSegments(spoolDir).map((segment) => segment.path)
  }
  return { ingest, down, spoolDir, open, leave }
}

test('what log() took survives kill -9, and the next process delivers it by just running', async (t) => {
  const { ingest, spoolDir } = await setUp(t)
  const options = { url: ingest.url, spoolDir, batchSize: 1000 }
  const killed = await runScraper(
    options,
    `for (let n = 0; n < 2500; n++) logger.log(entry); process.kill(process.pid, 'SIGKILL')`,
  )
  assert.deepEqual([killed.signal, ingest.stored.size], ['SIGKILL', 0])
  await runScraper(options, '')
  assert.equal(ingest.stored.size, 2500)
  assert.equal(ingest.requests.length, 3)
  assert.deepEqual(readdirSync(spoolDir), [])
})

test('the spool holds no secret, and only its user can read it', async (t) => {
  const { leave } = await setUp(t)
  const secrets = {
    proxyUsed: 'u:hush@p.test:80',
    errorMessage: 'GET /?token=hush',
    requestPayload: { password: 'hush' },
  }
  const [file] = await leave(1, {}, secrets)
  assert.match(readFileSync(file, 'utf8'), /p\.test:80/)
  assert.doesNotMatch(readFileSync(file, 'utf8'), new RegExp(`hush|${KEY}`))
  assert.equal(statSync(file).mode & 0o077, 0)
})

test('a torn and corrupt file gives up its whole entries, and the rest is reported and kept', async (t) => {
  const { ingest, spoolDir, open, leave } = await setUp(t)
  const [file] = await leave(10)
  writeFileSync(
    file,
    readFileSync(file, 'utf8').replace('"resourceId":"3"', '"resourceId":"8"').slice(0, -20),
  )
  const { logger, drops } = open()
  assert.equal(await logger.flush(), true)
  assert.equal([...ingest.stored.values()].map((entry) => entry.resourceId).join(''), '01245678')
  assert.partialDeepStrictEqual(drops, [{ reason: 'damaged', count: 2 }])
  assert.equal(readdirSync(join(spoolDir, 'damaged')).length, 1)
})

function recordsOf(lines) {
  const out = new ByteWriter()
  for (const line of lines) writeRecord(out, Buffer.from(line))
  return Buffer.from(out.bytes.subarray(0, out.size))
}

test('a record is written as version 1 has it', () => {
  assert.equal(recordsOf(['123456789']).toString(), '\x1ecbf43926 123456789\n')
})

test('whatever is spliced into a file, the records that it does not touch are read, and no others', () => {
  const line = fc.dictionary(fc.string(), fc.string({ unit: 'binary' })).map((entry) => JSON.stringify(entry))
  const noise = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0, 0x0a, 0x0d, 0x1e, 0x20, 0xef)), {
    maxLength: 40,
  })
  const property = fc.property(
    fc.array(line, { minLength: 1 }),
    fc.nat(),
    fc.nat(60),
    noise,
    (lines, place, removed, added) => {
      const bytes = recordsOf(lines)
      const at = place % bytes.length
      const damaged = Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + removed)])
      const ends = lines.map((_, index) => recordsOf(lines.slice(0, index + 1)).length)
      const untouched = lines.filter(
        (_, index) => ends[index] <= at || (ends[index - 1] ?? 0) >= at + removed,
      )
      const { whole } = parseRecords(damaged.toString())
      return untouched.every((each) => whole.includes(each)) && whole.every((each) => lines.includes(each))
    },
  )
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) })
})

test('a getter that logs while its own entry is being logged spoils neither', async (t) => {
  const { ingest, open } = await setUp(t)
  const { logger } = open()
  const inner = { operationType: 'GET_REVIEWS', status: 'SUCCESS', resourceId: '안쪽' }
  logger.log({ ...inner, resourceId: 'outer', requestPayload: { toJSON: () => logger.log(inner) ?? 1 } })
  await logger.flush()
  assert.deepEqual(
    [...ingest.stored.values()].map((entry) => entry.resourceId),
    ['안쪽', 'outer'],
  )
})

test('damage to any one byte costs at most its own record, and never yields a wrong one', () => {
  const lines = ['{"a":"리뷰"}', '{"b":2}', '{"c":3}']
  const bytes = recordsOf(lines)
  const property = fc.property(fc.nat(bytes.length - 1), fc.nat(255), (at, byte) => {
    const { whole } = parseRecords(Buffer.from(bytes.with(at, byte)).toString())
    return whole.length >= 2 && whole.every((line) => lines.includes(line))
  })
  fc.assert(property, { seed: 1, numRuns: 2000 })
})

test("a newer version's file and a stranger's are left alone", async (t) => {
  const { spoolDir, open } = await setUp(t)
  const names = ['1.free.v2.spool', 'notes.txt']
  for (const name of names) writeFileSync(join(spoolDir, name), 'something else')
  const { logger, errors } = open()
  await logger.flush()
  assert.deepEqual(readdirSync(spoolDir), names)
  assert.equal(errors.length, 1)
  assert.match(errors[0].message, /version 2/)
})

test('a backlog is read a file at a time', async (t) => {
  const { ingest, spoolDir, open, leave } = await setUp(t)
  await leave(5000, { batchSize: 100 })
  const backlogBytes = totalBytes(listSegments(spoolDir))
  let peak = 0
  ingest.answer = () => {
    peak = Math.max(peak, logger.stats().bufferBytes)
  }
  const { logger } = open({ maxInFlight: 2 })
  await logger.flush()
  assert.equal(ingest.stored.size, 5000)
  assert.ok(peak > 0 && peak < backlogBytes / 20)
})

test('in an outage entries go to disk, not memory, and none is dropped', async (t) => {
  const { down, open } = await setUp(t)
  const { logger, logMany } = open({ url: down.url, batchSize: 50, maxBufferBytes: 50_000 })
  logMany(3000)
  await until(() => down.requests.length > 0)
  assert.ok(logger.stats().bufferBytes < 50_000)
  down.answer = () => false
  assert.equal(await logger.flush(), true)
  assert.equal(down.stored.size, 3000)
})

test('a full spool stays under its cap, says so, and falls back on memory', async (t) => {
  const { ingest, spoolDir, open } = await setUp(t)
  const { logger, logMany, errors } = open({ maxSpoolBytes: 20_000 })
  logMany(500)
  assert.ok(totalBytes(listSegments(spoolDir)) <= 20_000)
  assert.equal(errors[0].code, 'spool_full')
  assert.ok(logger.stats().unspooled > 300)
  await logger.flush()
  assert.equal(ingest.stored.size, 500)
  logMany(1)
  assert.equal(listSegments(spoolDir).length, 1)
})

test('a disk that refuses a write is reported, and nothing is lost or left torn', async (t) => {
  const { ingest, spoolDir } = await setUp(t)
  const source = scraper({ url: ingest.url, spoolDir }, 'for (let n = 0; n < 500; n++) logger.log(entry)')
  const limited = [
    '-c',
    'ulimit -f 16 && exec "$@"',
    'sh',
    process.execPath,
    '--input-type=module',
    '-e',
    source,
  ]
  const { stderr } = await run('sh', limited)
  assert.match(stderr, /cannot write to the spool/)
  assert.equal(ingest.stored.size, 500)
  assert.deepEqual(readdirSync(spoolDir), [])
})

test('a folder that cannot be made, or is deleted, loses nothing', async (t) => {
  const { ingest, spoolDir, open } = await setUp(t)
  writeFileSync(join(spoolDir, 'file'), '')
  const blocked = open({ spoolDir: join(spoolDir, 'file', 'spool') })
  blocked.logMany(3)
  assert.equal(blocked.errors[0].code, 'spool_failed')

  const { logger, logMany } = open()
  logMany(3)
  rmSync(spoolDir, { recursive: true })
  logMany(3)
  assert.equal(listSegments(spoolDir).length, 1)
  await Promise.all([logger.flush(), blocked.logger.flush()])
  assert.equal(ingest.stored.size, 9)
})

const onLinux = { skip: !existsSync('/proc/self/stat') }

test(
  "a running logger's files are left to it, but not those of a dead one whose pid is reused",
  onLinux,
  async (t) => {
    const { ingest, open, leave } = await setUp(t)
    const [file] = await leave(2)
    const [space, pid] = newOwner().split('-')
    const running = open({ spoolDir: join(file, '..', 'other') })
    running.logMany(5)
    await open({ spoolDir: join(file, '..', 'other') }).logger.flush()
    assert.equal(ingest.stored.size, 0)

    renameSync(file, withOwner(file, `${space}-${pid}-1-abcdef12`))
    await open().logger.flush()
    assert.equal(ingest.stored.size, 2)
  },
)

test("another container may take a live logger's file, and every entry is still on disk or delivered", async (t) => {
  const { ingest, down, spoolDir, open } = await setUp(t)
  const live = open({ url: down.url })
  live.logMany(3)
  const [{ path }] = listSegments(spoolDir)
  renameSync(path, withOwner(path, 'c0ffee-1-1-abcdef12'))
  await open().logger.flush()
  assert.equal(ingest.stored.size, 3)

  live.logMany(4)
  await live.logger.close({ timeoutMs: 1 })
  await open().logger.flush()
  assert.equal(ingest.stored.size, 7)
})

test('processes that share a folder and a backlog deliver everything', async (t) => {
  const { ingest, spoolDir, leave } = await setUp(t)
  await leave(1000, { batchSize: 20 })
  const body = 'for (let n = 0; n < 500; n++) { logger.log(entry); await new Promise(setImmediate) }'
  await Promise.all([1, 2, 3].map(() => runScraper({ url: ingest.url, spoolDir, batchSize: 50 }, body)))
  assert.equal(ingest.stored.size, 2500)
  assert.deepEqual(readdirSync(spoolDir), [])
})

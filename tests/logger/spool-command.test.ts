import assert from 'node:assert/strict'
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { test } from 'node:test'
import { listRejected } from '../../src/logger/spool/inspect.ts'
import { listRejectedFiles } from '../../src/logger/spool/rejected.ts'
import { resendRejected } from '../../src/logger/spool/resend.ts'
import { refuse, startFakeIngest } from './fake-ingest.ts'
import { KEY, run, scratchDir, testLogger } from './loggers.ts'

const CLI = join(import.meta.dirname, '../../src/cli/main.ts')

async function withRejected(t) {
  const ingest = await startFakeIngest(t)
  const spoolDir = scratchDir(t)
  const { logger, logMany } = testLogger(t, { url: ingest.url, spoolDir })
  logMany(2, { operationType: 'BAD', errorMessage: 'café' })
  await logger.close()
  const [file] = listRejectedFiles(spoolDir)
  const resend = () => resendRejected(spoolDir, { url: ingest.url, key: KEY })
  return {
    ingest,
    spoolDir,
    file,
    resend,
    corrected: readFileSync(file, 'utf8').replaceAll('"BAD"', '"GET_STORES"'),
  }
}

test('a person lists, drains, reads the reason, corrects and resends', async (t) => {
  const ingest = await startFakeIngest(t, (response) => refuse(response, 401))
  const spoolDir = scratchDir(t)
  const spool = (...args) =>
    run(process.execPath, [CLI, 'spool', ...args, spoolDir], {
      SUPABASE_URL: ingest.url,
      SUPABASE_SECRET_KEY: KEY,
    })
  const { logger, logMany } = testLogger(t, { url: ingest.url, spoolDir })
  logMany(3)
  logMany(2, { operationType: 'BAD' })
  await logger.close()

  const refused = await spool('drain')
  assert.equal(refused.code, 1)
  assert.match(refused.stderr, /stay in the spool: the key was refused/)
  assert.match((await spool()).stdout, /Waiting: 5/)

  ingest.answer = () => false
  assert.partialDeepStrictEqual(JSON.parse((await spool('--json', 'drain')).stdout), {
    delivered: 3,
    rejected: 2,
  })
  assert.match((await spool('rejected')).stdout, /ndjson:2 {2}UNKNOWN: no BAD\n.*"operationType":"BAD"/)

  const [file] = listRejectedFiles(spoolDir)
  writeFileSync(file, readFileSync(file, 'utf8').replace('"BAD"', '"GET_STORES"'))
  const resent = await spool('resend')
  assert.match(resent.stdout, /Delivered: 1\nRejected again: 1/)
  assert.deepEqual([resent.code, ingest.stored.size, listRejected(spoolDir).items.length], [1, 4, 1])
})

test('a file saved on Windows is resent as it was meant', async (t) => {
  for (const encoding of ['utf8', 'utf16le']) {
    const { ingest, spoolDir, file, resend, corrected } = await withRejected(t)
    writeFileSync(file, `\ufeff${corrected.replaceAll('\n', '\r\n\r\n')}`, encoding)
    assert.deepEqual(await resend(), { delivered: 2, rejected: 0, problems: [] })
    assert.deepEqual(
      [...ingest.stored.values()].map((entry) => entry.errorMessage),
      ['café', 'café'],
    )
    assert.deepEqual(listRejectedFiles(spoolDir), [])
  }
})

test('a broken line or encoding is named and kept', async (t) => {
  const { spoolDir, file, resend, corrected } = await withRejected(t)
  writeFileSync(file, corrected, 'latin1')
  assert.match((await resend()).problems[0], /Save it as UTF-8/)

  writeFileSync(listRejectedFiles(spoolDir)[0], corrected.slice(0, -5))
  assert.equal((await resend()).delivered, 1)
  assert.match(listRejected(spoolDir).problems[0], /ndjson:1: each line must be one JSON record/)
})

test('a resend that fails keeps every entry', async (t) => {
  const { ingest, spoolDir, resend } = await withRejected(t)
  ingest.answer = (response) => refuse(response, 401)
  await assert.rejects(resend, /key was refused/)
  assert.equal(listRejected(spoolDir).items.length, 2)
})

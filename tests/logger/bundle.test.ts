import assert from 'node:assert/strict'
import { join } from 'node:path'
import { test } from 'node:test'
import { runInNewContext } from 'node:vm'
import { build } from 'esbuild'
import { startFakeIngest } from './fake-ingest.ts'
import { ENTRY, KEY } from './loggers.ts'

test('a browser bundle has no dependency, and logs with web APIs alone', async (t) => {
  const { outputFiles, metafile } = await build({
    entryPoints: [join(import.meta.dirname, '../../src/logger/index.ts')],
    bundle: true,
    platform: 'browser',
    globalName: 'reviewops',
    write: false,
    metafile: true,
  })
  assert.deepEqual(
    Object.keys(metafile.inputs).filter((input) => input.includes('node_modules')),
    [],
  )

  const web = { fetch, crypto, performance, URL, TextEncoder, TextDecoder, AbortController, queueMicrotask }
  const timers = { setTimeout, clearTimeout, setInterval, clearInterval }
  const { createLogger } = runInNewContext(`${outputFiles[0].text}; reviewops`, { ...web, ...timers })
  const ingest = await startFakeIngest(t)
  const errors = []
  const logger = createLogger({
    url: ingest.url,
    key: KEY,
    spoolDir: 'spool',
    onError: (error) => errors.push(error),
  })
  logger.log({ ...ENTRY, requestPayload: { page: 1 } })
  assert.equal(await logger.close(), true)
  assert.deepEqual(ingest.requests[0].entries[0].requestPayload, { page: 1 })
  assert.match(errors[0].message, /`spoolDir` needs Node/)
})

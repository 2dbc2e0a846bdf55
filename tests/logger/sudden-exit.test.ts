import assert from 'node:assert/strict'
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { describe, test } from 'node:test'
import { BIN } from '../../scripts/stack/project.ts'
import { findTool } from '../../scripts/test/system-tools.ts'
import { refuse, startFakeIngest } from './fake-ingest.ts'
import { scraper, scratchDir, until } from './loggers.ts'

const RUNTIMES = {
  Node: [process.execPath],
  Bun: [join(BIN, 'bun')],
  Deno: [join(BIN, 'deno'), 'run', '--no-config', '--allow-net', '--allow-read', '--allow-env'],
}
const library = (name) =>
  `process.getBuiltinModule('node:module').createRequire('${import.meta.url}')('${name}')`
const READY = "setInterval(() => {}, 1000); console.log('ready')"
const HANGING =
  "logger.track({ ...entry, status: undefined, resourceId: 'hanging' }, () => new Promise(() => {}))"

/** Starts a program that has logged two entries. Its deadline is long, since the machine may be busy. */
function start(t, ingest, body, { runtime = 'Node', ...options } = {}) {
  const file = join(scratchDir(t), 'scraper.mjs')
  const settings = { url: ingest.url, exitTimeoutMs: 30_000, ...options }
  writeFileSync(file, scraper(settings, `logger.log(entry); logger.log(entry)\n${body}`))
  const [command, ...args] = RUNTIMES[runtime]
  const env = { ...process.env, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' }
  const child = spawn(command, [...args, file], { env, timeout: 60_000, killSignal: 'SIGKILL' })
  t.after(() => child.kill('SIGKILL'))
  let stdout = ''
  child.stdout.on('data', (data) => {
    stdout += data
  })
  const ended = Promise.all([once(child, 'close'), text(child.stderr)]).then(([[code, signal], stderr]) => ({
    end: signal ?? code,
    stdout,
    stderr: stderr.replaceAll(file, 'scraper.mjs'),
  }))
  const send = async (signal, after = 'ready') => {
    await until(() => stdout.includes(after))
    child.kill(signal)
  }
  return { ended, send }
}

async function stop(t, ingest, signal, body, options) {
  const { ended, send } = start(t, ingest, `${body}\n${READY}`, options)
  await send(signal)
  return ended
}

function failures(ingest) {
  return [...ingest.stored.values()].flatMap((entry) => entry.errorMessage ?? [])
}

for (const runtime of Object.keys(RUNTIMES)) {
  describe(`on ${runtime}`, { concurrency: 2 }, () => {
    for (const signal of ['SIGINT', 'SIGTERM']) {
      test(`${signal} delivers, interrupts a track, and still kills`, async (t) => {
        const ingest = await startFakeIngest(t)
        const { end, stderr } = await stop(t, ingest, signal, HANGING, { runtime })
        assert.deepEqual([end, stderr, ingest.stored.size], [signal, '', 3])
        assert.deepEqual(failures(ingest), [`interrupted by ${signal}`])
      })
    }

    const CRASHES = {
      'an uncaught error': `${HANGING}; setTimeout(() => { throw new Error('fatal') })`,
      'an unhandled rejection': "logger.track(entry, async () => { throw new Error('fatal') })",
    }
    for (const [name, body] of Object.entries(CRASHES)) {
      test(`${name} is delivered, and printed as it would have been`, async (t) => {
        const ingest = await startFakeIngest(t)
        const { end, stderr } = await start(t, ingest, body, { runtime }).ended
        assert.deepEqual([end, ingest.stored.size], [1, 3])
        assert.match(failures(ingest)[0], /fatal/)
        const off = await start(t, ingest, body, { runtime, exitTimeoutMs: 0 }).ended
        const withoutOptions = (printed) => printed.replace(/.*(?:createLogger|undelivered).*\n/g, '')
        assert.equal(withoutOptions(stderr), withoutOptions(off.stderr))
      })
    }

    test('a handler that exits at once keeps its code', async (t) => {
      const ingest = await startFakeIngest(t)
      const body = `${HANGING}; process.on('SIGTERM', () => { logger.log(entry); process.exit(7) })`
      const { end } = await stop(t, ingest, 'SIGTERM', body, { runtime })
      assert.deepEqual([end, ingest.stored.size], [7, 4])
      assert.deepEqual(failures(ingest), ['interrupted by SIGTERM'])
    })

    test('a `once` handler is left to finish its work, and the next signal kills', async (t) => {
      const ingest = await startFakeIngest(t)
      const body = `logger.track(entry, () => new Promise((resolve) => process.once('SIGINT', resolve)))
        .then(() => setTimeout(() => { logger.log(entry); console.log('finished') }, 20)); ${READY}`
      const { ended, send } = start(t, ingest, body, { runtime })
      await send('SIGINT')
      await send('SIGINT', 'finished')
      assert.deepEqual([(await ended).end, ingest.stored.size, failures(ingest)], ['SIGINT', 4, []])
    })

    test('signal-exit still runs its hooks and kills', async (t) => {
      const ingest = await startFakeIngest(t)
      const body = `${HANGING}; ${library('signal-exit')}((_, signal) => console.log('hook', signal))`
      const { end, stdout } = await stop(t, ingest, 'SIGTERM', body, { runtime })
      assert.deepEqual([end, stdout, ingest.stored.size], ['SIGTERM', 'ready\nhook SIGTERM\n', 3])
    })
  })
}

describe("beside the program's own handlers", { concurrency: 2 }, () => {
  const RAISE = "process.kill(process.pid, 'SIGINT')"
  const RAISERS = {
    'raises it again at once': `process.once('SIGINT', () => ${RAISE})`,
    'is put first, and raises it later': `process.prependOnceListener('SIGINT', () => setTimeout(() => { console.log('cleaned'); ${RAISE} }, 50))`,
    'raises it only if nothing else listens': `process.on('SIGINT', function last() {
      if (process.listenerCount('SIGINT') === 1) { process.off('SIGINT', last); ${RAISE} } })`,
  }
  for (const [name, handler] of Object.entries(RAISERS)) {
    test(`one that ${name}`, async (t) => {
      const ingest = await startFakeIngest(t)
      const { end, stdout } = await stop(t, ingest, 'SIGINT', `${HANGING}; ${handler}`)
      assert.deepEqual([end, ingest.stored.size], ['SIGINT', 3])
      assert.equal(stdout.includes('cleaned'), handler.includes('cleaned'))
    })
  }

  test('a signal that is the last thing to happen still kills', async (t) => {
    const ingest = await startFakeIngest(t)
    const { end } = await start(t, ingest, `await logger.flush(); ${RAISE}`).ended
    assert.equal(end, 'SIGINT')
  })

  test('one that never exits has its entries sent before the kill comes, later ones too', async (t) => {
    const ingest = await startFakeIngest(t)
    const body = `process.on('SIGTERM', () => setTimeout(() => logger.log(entry), 50)); ${READY}`
    await start(t, ingest, body).send('SIGTERM')
    await until(() => ingest.stored.size === 3)
  })

  test('one for uncaught errors lets the program and its track go on', async (t) => {
    const ingest = await startFakeIngest(t)
    const body = `setTimeout(() => { throw new Error('survived') })
      await logger.track(entry, () => new Promise((resolve) => process.on('uncaughtException', resolve)))`
    const { end } = await start(t, ingest, body).ended
    assert.deepEqual([end, ingest.stored.size, failures(ingest)], [0, 3, []])
  })

  const executablePath = findTool('chromium')
  test("Playwright's closes the browser and exits with 130", { skip: !executablePath }, async (t) => {
    const ingest = await startFakeIngest(t)
    const args = ['--disable-background-networking', '--host-resolver-rules=MAP * ~NOTFOUND']
    const body = `await ${library('playwright-core')}.chromium.launch(${JSON.stringify({ executablePath, args })})`
    const { end } = await stop(t, ingest, 'SIGINT', `${HANGING}; ${body}`)
    assert.deepEqual([end, ingest.stored.size], [130, 3])
  })

  test("Crawlee's pauses the crawler, and a second Ctrl-C kills", async (t) => {
    const ingest = await startFakeIngest(t)
    const body = `const { BasicCrawler, Configuration } = ${library('@crawlee/cheerio')}
      const requestHandler = () => { console.log('ready'); return ${HANGING} }
      await new BasicCrawler({ requestHandler }, new Configuration({ persistStorage: false })).run(['http://127.0.0.1/'])`
    const { ended, send } = start(t, ingest, body)
    await send('SIGINT')
    await until(() => ingest.stored.size === 2)
    await send('SIGINT')
    assert.deepEqual([(await ended).end, failures(ingest)], ['SIGINT', ['interrupted by SIGINT']])
  })
})

describe('at a sudden end', { concurrency: 2 }, () => {
  test('every logger delivers, gzipped or from a second copy of the package', async (t) => {
    const ingest = await startFakeIngest(t)
    const copy = join(scratchDir(t), 'copy.mjs')
    const entryPoints = [join(import.meta.dirname, '../../src/logger/index.ts')]
    await (await import('esbuild')).build({ entryPoints, bundle: true, format: 'esm', outfile: copy })
    const options = JSON.stringify({ url: ingest.url, key: 'k', gzip: true, exitTimeoutMs: 30_000 })
    const body = `for (let n = 0; n < 12; n++) createLogger(${options}).log(entry)
      ;(await import(${JSON.stringify(copy)})).createLogger(${options}).log(entry)`
    const { end, stderr } = await stop(t, ingest, 'SIGTERM', body)
    assert.deepEqual([end, stderr, ingest.stored.size], ['SIGTERM', '', 15])
  })

  test('a batch in flight is sent again, through a failure', async (t) => {
    const ingest = await startFakeIngest(t, (response, _, n) => n === 1 || (n === 2 && refuse(response, 503)))
    const { ended, send } = start(t, ingest, `logger.flush(); ${READY}`)
    await until(() => ingest.requests.length === 1)
    await send('SIGTERM')
    assert.deepEqual([(await ended).end, ingest.stored.size], ['SIGTERM', 2])
  })

  test("the program's own fetch is not gone around", async (t) => {
    const ingest = await startFakeIngest(t)
    const body = `createLogger({ url: '${ingest.url}', key: 'k', exitTimeoutMs: 30_000,
      fetch: (url, init) => fetch(url + '?mine', init) }).log({ ...entry, resourceId: 'mine' })`
    const { end } = await stop(t, ingest, 'SIGTERM', body)
    assert.deepEqual([end, ingest.stored.size], ['SIGTERM', 3])
    assert.match(ingest.requests.find(({ body }) => body.includes('mine')).path, /\?mine$/)
  })

  test('a server that never answers holds it for the default deadline alone, and the loss is told', async (t) => {
    const ingest = await startFakeIngest(t, () => true)
    const { end, stderr } = await stop(t, ingest, 'SIGINT', '', { exitTimeoutMs: undefined })
    assert.equal(end, 'SIGINT')
    assert.match(stderr, /stopped with 2 undelivered/)
  })

  test('a second Ctrl-C does not wait', async (t) => {
    const ingest = await startFakeIngest(t, () => true)
    const { ended, send } = start(t, ingest, READY, { exitTimeoutMs: 3_600_000 })
    await send('SIGINT')
    await until(() => ingest.requests.length === 1)
    await send('SIGINT')
    assert.equal((await ended).end, 'SIGINT')
  })

  test('process.exit() delivers, as does a worker thread that crashes', async (t) => {
    const ingest = await startFakeIngest(t)
    const body = `const { Worker, isMainThread } = await import('node:worker_threads')
      if (!isMainThread) throw new Error('fatal')
      new Worker(new URL(import.meta.url)).on('error', () => process.exit(3))`
    const { end } = await start(t, ingest, body).ended
    assert.deepEqual([end, ingest.stored.size], [3, 4])
  })

  test('no signal is listened for when it is turned off, or after close(), which interrupts a track', async (t) => {
    const ingest = await startFakeIngest(t)
    const count = "console.log(String(process.listenerCount('SIGINT') + process.listenerCount('SIGTERM')))"
    assert.equal((await start(t, ingest, count, { exitTimeoutMs: 0 }).ended).stdout, '0\n')
    assert.equal((await start(t, ingest, `${HANGING}; await logger.close(); ${count}`).ended).stdout, '0\n')
    assert.deepEqual(failures(ingest), ['interrupted by close()'])
  })
})

for (const runtime of ['Node', 'Bun']) {
  const skip = process.platform !== 'linux' && 'elsewhere its files wait a minute'
  test(`on ${runtime}, the spool of a terminated thread is taken over while its process lives`, {
    skip,
  }, async (t) => {
    const ingest = await startFakeIngest(t)
    const body = `const { Worker, isMainThread, parentPort } = await import('node:worker_threads')
      setInterval(() => {}, 1000)
      if (isMainThread) {
        const worker = new Worker(new URL(import.meta.url))
        await new Promise((resolve) => worker.once('message', resolve))
        await logger.flush()
        console.log('recovered', String(logger.stats().recovered))
        await worker.terminate()
        while (logger.stats().recovered < 2) await Promise.all([logger.flush(), new Promise((resolve) => setTimeout(resolve, 10))])
        process.exit()
      } else parentPort.postMessage('logged')`
    const { end, stdout } = await start(t, ingest, body, { runtime, spoolDir: scratchDir(t) }).ended
    assert.deepEqual([end, stdout, ingest.stored.size], [0, 'recovered 0\n', 4])
  })
}
